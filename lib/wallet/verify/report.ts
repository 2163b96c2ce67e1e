import type { JsonObject } from '../../common/json.ts';
import type { CheckResult } from '../../credentials/checks.ts';
import type { ClaimView, IssuerView } from '../view-models.ts';

// What the Verify page shows. Every string may be someone else's text.

/** `undecided`: nothing failed, but a check that matters could not be made. */
export type Verdict = 'valid' | 'invalid' | 'undecided';

export interface InspectedCredential {
  kind: 'credential';
  checks: CheckResult[];
  /** None where the token cannot be decoded. */
  contents?: { types: string[]; issuer: IssuerView; claims: ClaimView[]; payload: JsonObject } | undefined;
}

export interface InspectedPresentation {
  kind: 'presentation';
  checks: CheckResult[];
  holder?: string | undefined;
  payload?: JsonObject | undefined;
  credentials: InspectedCredential[];
}

export interface Objection {
  /** `warn` is a preference of the definition. */
  level: 'warn' | 'error';
  reason: string;
  message: string;
}

export interface DefinitionReport {
  satisfied: boolean;
  descriptors: { id: string; name: string | undefined; met: boolean }[];
  objections: Objection[];
}

export interface Inspection {
  verdict: Verdict;
  /** A check needs something that is lacking here, so trying again will not help. */
  unsupported: boolean;
  /** Whether all of it was presented for the given audience and challenge. If not, it may be anyone's copy. */
  bound: boolean;
  items: (InspectedCredential | InspectedPresentation)[];
  definition?: DefinitionReport | undefined;
}
