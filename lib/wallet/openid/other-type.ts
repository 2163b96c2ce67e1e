import { quote, Web5Error } from '../../common/errors.ts';
import { decodeCredential } from '../../formats/table.ts';
import { update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { type AwaitedCredential, issuances } from './issuances.ts';

// The person agreed to what was offered. A credential of another type waits until they have agreed to that.

const REASON = 'otherType';

export interface OtherType {
  offered: string[];
  issued: string[];
}

export function assertOfferedType({ entitlement }: AwaitedCredential, token: string): void {
  const { types } = decodeCredential(token);
  const missing = entitlement.types.find((type) => type !== 'VerifiableCredential' && !types.includes(type));
  if (missing === undefined) return;
  const message = `The issuer offered ${quote(missing)} and sent ${quote(types.join(', '))}`;
  throw new Web5Error('invalidRequest', message, { reason: REASON });
}

function otherTypeOf({ entitlement, token, failure }: AwaitedCredential): OtherType | undefined {
  if (!token || failure?.reason !== REASON) return undefined;
  return { offered: entitlement.types, issued: decodeCredential(token).types };
}

export const otherTypesIn = (awaited: AwaitedCredential[]): OtherType[] =>
  awaited.flatMap((one) => otherTypeOf(one) ?? []);

/** The offer's name and look go, since they describe something else. */
function accepted(awaited: AwaitedCredential): AwaitedCredential {
  const types = otherTypeOf(awaited)?.issued;
  if (!types) return awaited;
  const display = { issuerName: awaited.entitlement.display.issuerName, claimLabels: [] };
  return {
    ...awaited,
    entitlement: { ...awaited.entitlement, types, display, logoUri: undefined },
    failure: undefined,
  };
}

/** They are saved when the issuance is next collected. */
export function acceptOtherTypes(records: Records, id: string): Promise<void> {
  return records.commit([update(issuances, id, (held) => held && { ...held, awaited: held.awaited.map(accepted) })]);
}
