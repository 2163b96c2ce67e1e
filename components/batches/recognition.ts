import { type Linkability, linkabilityOf, RECOGNISERS } from '../../lib/exchange/linkability.ts';
import type { Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { isSentElsewhere, offerOf } from '../sharing/selections.ts';

/** The plainest first. */
const CAUSES = ['signature', 'signer', 'identifier', 'status', 'time'] as const;
const CAUSES_NAMED = 2;

export interface Recognition {
  by: Linkability['by'];
  claims: ClaimView[];
  /** `companion`: another credential in the same answer. */
  causes: ((typeof CAUSES)[number] | 'companion')[];
}

function linkabilityAlone(view: SharingView, selections: Selection[], pick: Selection): Linkability {
  const offer = offerOf(view, pick);
  if (!offer) return { by: 'sites', traces: [] };
  return linkabilityOf(offer.traces, (place) => {
    const sent = offer.fates[place]?.sent ?? 'always';
    const isSentHere = sent === 'always' || sent.some((index) => pick.optional.includes(index));
    return isSentHere || isSentElsewhere(view, selections, pick, place);
  });
}

/** The site gets all chosen cards together, so none is safer than the most revealing of them. */
export function recognitionOf(view: SharingView, selections: Selection[], pick: Selection): Recognition {
  const { by, traces } = linkabilityAlone(view, selections, pick);
  if (by !== 'sites') {
    const levels = selections.map((one) => linkabilityAlone(view, selections, one).by);
    const worst = RECOGNISERS.findLast((level) => levels.includes(level)) ?? by;
    return { by: worst, claims: [], causes: worst === 'sites' ? ['companion'] : [] };
  }
  const all = view.credentials[pick.credentialId]?.claims ?? [];
  const said = traces.filter(({ kind }) => kind === 'claim' || kind === 'coarse');
  const claims = said.flatMap(({ place = -1 }) => all[place] ?? []);
  const causes = CAUSES.filter((cause) => traces.some(({ kind }) => kind === cause));
  return { by, claims, causes: causes.slice(0, claims.length > 0 ? 1 : CAUSES_NAMED) };
}
