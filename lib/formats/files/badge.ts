import type { Credential } from '../../credentials/credential.ts';
import { isBadge } from '../../credentials/data-model.ts';
import { jsonLd } from '../json-ld/format.ts';

/** People keep badges and diplomas as files, whichever wallet or e-mail address they were issued to. */
export function isKeptAsFile({ format, types }: Pick<Credential, 'format' | 'types'>): boolean {
  return format === jsonLd.name || isBadge({ types });
}
