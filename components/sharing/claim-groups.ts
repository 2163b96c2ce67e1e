import type { ClaimPath } from '../../lib/credentials/credential.ts';
import { isRoutine, routineLast } from '../../lib/exchange/routine-claims.ts';
import type { ClaimFate, Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { isSentElsewhere, offerOf } from './selections.ts';

export type FatedClaim = ClaimView & ClaimFate;

/** The claims of one chosen credential, by what will happen to them. Only `routine` and `identifying` are a step away. */
export interface ClaimGroups {
  asked: FatedClaim[];
  /** Its type and issuer, where they were asked for. The card's row says both in words. */
  identifying: FatedClaim[];
  switches: { name: ClaimPath; index: number; reveals: FatedClaim[] }[];
  unasked: FatedClaim[];
  hidden: FatedClaim[];
  routine: FatedClaim[];
}

const TYPE_AND_ISSUER: unknown[] = ['type', 'vct', 'issuer', 'iss'];

const isIdentifying = (claim: FatedClaim): boolean => isRoutine(claim) && TYPE_AND_ISSUER.includes(claim.name[0]);

/** A claim that leaves for another query is listed there, and is neither hidden nor the person's choice here. */
export function groupClaims(view: SharingView, selections: Selection[], pick: Selection): ClaimGroups {
  const offer = offerOf(view, pick);
  const claims = (view.credentials[pick.credentialId]?.claims ?? []).map(
    (claim, place): FatedClaim => ({ ...claim, ...(offer?.fates[place] ?? { asked: false, sent: 'always' }) }),
  );
  const staysHere = (place: number): boolean => !isSentElsewhere(view, selections, pick, place);
  const always = claims.filter(({ sent }) => sent === 'always');
  const switches = (offer?.optional ?? []).map(({ name }, index) => ({
    name,
    index,
    reveals: claims.filter(
      ({ sent }, place) =>
        sent !== 'always' && sent.includes(index) && (pick.optional.includes(index) || staysHere(place)),
    ),
  }));
  return {
    asked: routineLast(always.filter((claim) => claim.asked && !isIdentifying(claim))),
    identifying: always.filter((claim) => claim.asked && isIdentifying(claim)),
    switches: switches.filter(({ reveals }) => reveals.length > 0),
    unasked: always.filter((claim) => !claim.asked && !isRoutine(claim)),
    hidden: claims.filter(({ sent }, place) => sent !== 'always' && sent.length === 0 && staysHere(place)),
    routine: always.filter((claim) => !claim.asked && isRoutine(claim)),
  };
}
