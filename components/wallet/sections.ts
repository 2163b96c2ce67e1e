import { Globe, History, LifeBuoy, type LucideIcon, Settings, WalletCards, Wrench } from 'lucide-react';
import type { ComponentType } from 'react';
import { ActivitySection } from '../activity/activity-section.tsx';
import { CredentialsSection } from '../credentials/credentials-section.tsx';
import type { MessageKey } from '../i18n/t.ts';
import { IdentitiesSection } from '../identities/identities-section.tsx';
import { RecoverySection } from '../recovery/recovery-section.tsx';
import { SettingsSection } from '../settings/settings-section.tsx';
import { SitesSection } from '../sites/sites-section.tsx';
import { VerifySection } from '../verify/verify-section.tsx';
import { ToolsSection } from './tools-section.tsx';

export interface Section {
  /** The first step of its routes. */
  path: string;
  title: MessageKey;
  /** Gets the steps after the first. */
  View: ComponentType<{ steps: string[] }>;
}

export interface MenuSection extends Section {
  icon: LucideIcon;
}

/** In the order of the menu. The first is where the page opens. */
export const SECTIONS: [MenuSection, ...MenuSection[]] = [
  { path: 'credentials', title: 'credentials.title', icon: WalletCards, View: CredentialsSection },
  { path: 'sites', title: 'sites.title', icon: Globe, View: SitesSection },
  { path: 'activity', title: 'activity.title', icon: History, View: ActivitySection },
  { path: 'recovery', title: 'recovery.title', icon: LifeBuoy, View: RecoverySection },
  { path: 'settings', title: 'settings.title', icon: Settings, View: SettingsSection },
];

/** Apart from the menu. It leads to the tools below. */
export const TOOLS_SECTION: MenuSection = { path: 'tools', title: 'wallet.tools', icon: Wrench, View: ToolsSection };

export const TOOLS: Section[] = [
  TOOLS_SECTION,
  { path: 'identities', title: 'identities.title', View: IdentitiesSection },
  { path: 'verify', title: 'verify.title', View: VerifySection },
];
