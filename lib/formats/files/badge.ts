import type { Credential } from '../../credentials/credential.ts';
import { jsonLd } from '../json-ld/format.ts';

const BADGE_TYPES = ['OpenBadgeCredential', 'AchievementCredential'];

/** People keep badges and diplomas as files, whichever wallet or e-mail address they were issued to. */
export function isKeptAsFile({ format, types }: Pick<Credential, 'format' | 'types'>): boolean {
  return format === jsonLd.name || isBadge({ types });
}

export function isBadge({ types }: Pick<Credential, 'types'>): boolean {
  return types.some((type) => BADGE_TYPES.includes(type));
}
