import type { BrowserContext, Page } from '@playwright/test';

export type Key = 'Tab' | 'Enter' | 'Escape' | 'Space' | 'Shift' | `Arrow${'Up' | 'Down' | 'Left' | 'Right'}`;

/** All that differs between the browsers. Tabs, locators and waiting are built once, on top of this. */
export interface PageDriver {
  /** Playwright's own page, in Chromium. */
  native?: Page;
  goto(url: string): Promise<void>;
  /** The expression gives a string, or a promise of one. */
  evaluate(expression: string): Promise<string>;
  click(x: number, y: number): Promise<void>;
  /** Holds the keys down in order, then lets them go. */
  pressKeys(keys: Key[]): Promise<void>;
  bringToFront(): Promise<void>;
  resize(width: number, height: number): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
  isClosed(): Promise<boolean>;
}

export interface BrowserDriver {
  /** Playwright's own context, in Chromium. */
  native?: BrowserContext;
  extensionOrigin: string;
  newPage(): Promise<PageDriver>;
  pages(): Promise<PageDriver[]>;
  /** Resolves once the background has stopped. The next event starts it again. */
  killBackground(): Promise<void>;
  isBackgroundRunning(): Promise<boolean>;
  /** Lets the extension see the tab in front, which is at this address, as a press on its toolbar icon does. */
  grantActiveTab(url: string): Promise<void>;
  /** Installs the extension over itself, as an update does. */
  reinstall(): Promise<void>;
  /** SIGKILL for all of the browser's processes. */
  kill(): Promise<void>;
  close(): Promise<void>;
}

export interface LaunchOptions {
  executable: string;
  /** The folder of the unpacked extension. */
  extension: string;
  profile: string;
  downloads: string;
  headless: boolean;
  /** The loopback proxy that gets all traffic for other hosts. Without it the browser is on the real network. */
  proxyPort: number | undefined;
  /** Firefox's "Never remember history", with the extension allowed in private windows. */
  alwaysPrivate?: boolean | undefined;
  /** Chromium's language, such as `de`. English without it. */
  language?: string | undefined;
  /** Firefox draws 60 frames a second, as for a person, and not the few that a test needs. */
  everyFrame?: boolean | undefined;
}
