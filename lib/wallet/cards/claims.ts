import { leavesOf } from '../../credentials/claims.ts';
import type { Credential } from '../../credentials/credential.ts';
import { claimsOf, formatOf } from '../../formats/table.ts';
import type { ClaimView } from '../view-models.ts';

/** The claims of the section `subject`, without a walk through the rest: a search reads those of every credential. */
export function* subjectClaimsOf(credential: Credential): Generator<ClaimView> {
  const { placeOf } = formatOf(credential);
  for (const [member, content] of Object.entries(credential.document)) {
    if (placeOf([member]).section !== 'subject') continue;
    for (const [path, value] of leavesOf(content, [member])) {
      const { section, name } = placeOf(path);
      if (section === 'subject') yield { section, name, value };
    }
  }
}

export function claimViewsOf(credential: Credential): ClaimView[] {
  return claimsOf(credential).map(({ section, name, value }) => ({ section, name, value }));
}
