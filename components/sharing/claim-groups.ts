import type { ClaimPath } from '../../lib/credentials/credential.ts';
import { isRoutine, routineLast } from '../../lib/exchange/routine-claims.ts';
import type { ClaimFate, Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { claimRows } from '../claims/claim-rows.ts';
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

export interface DetailCount {
  sent: number;
  unasked: number;
  retained: number;
}

/** Counts the rows that the prompt lists as leaving. A row that two queries get from one credential counts once. */
export function countDetails(view: SharingView, selections: Selection[]): DetailCount {
  const details = new Map<string, { asked: boolean; retained: boolean }>();
  for (const pick of selections) {
    const { asked, switches, unasked } = groupClaims(view, selections, pick);
    const ticked = switches.filter(({ index }) => pick.optional.includes(index)).map(({ reveals }) => reveals);
    for (const { claims } of [asked, ...ticked, unasked].flatMap((list) => claimRows(list))) {
      const key = JSON.stringify([pick.credentialId, claims.map(({ section, name }) => [section, name])]);
      const [claim, before] = [claims[0], details.get(key)];
      details.set(key, {
        asked: Boolean(before?.asked || claim.asked),
        retained: Boolean(before?.retained || claim.retained),
      });
    }
  }
  const all = [...details.values()];
  return {
    sent: all.length,
    unasked: all.filter(({ asked }) => !asked).length,
    retained: all.filter(({ retained }) => retained).length,
  };
}
