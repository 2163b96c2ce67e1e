import type { Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import { claimRows } from '../claims/claim-rows.ts';
import { groupClaims } from './claim-groups.ts';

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
