// The prompt's line and the wallet's first choice are judged alike.

/** Something in a presentation that is the same in another. */
export interface Trace {
  /** `signer` signs the presentation. A `coarse` claim, such as a yes or a no, is true of very many people. */
  kind: 'signature' | 'signer' | 'identifier' | 'claim' | 'coarse' | 'status' | 'time';
  /** Where it is one of the credential's claims, which. It counts only if that claim is sent. */
  place?: number | undefined;
}

export interface Traces {
  /** Nothing that the issuer made for this person leaves, but for the claims. */
  freshProof: boolean;
  traces: Trace[];
}

/** From the least revealing to the most. */
export const RECOGNISERS = ['nobody', 'issuer', 'sites'] as const;

export interface Linkability {
  /** Who could tell that it comes from the same person as another presentation. */
  by: (typeof RECOGNISERS)[number];
  /** What sites would go by. */
  traces: Trace[];
}

/** More of them together may fit one person alone. */
const MAX_COARSE_CLAIMS = 4;

export function linkabilityOf({ freshProof, traces }: Traces, isSent: (place: number) => boolean): Linkability {
  const sent = traces.filter(({ place }) => place === undefined || isSent(place));
  const fine = sent.filter(({ kind }) => kind !== 'coarse');
  const telling = sent.length - fine.length > MAX_COARSE_CLAIMS ? sent : fine;
  if (telling.length > 0) return { by: 'sites', traces: telling };
  return { by: freshProof ? 'nobody' : 'issuer', traces: [] };
}
