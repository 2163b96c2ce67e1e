import { toBase64Url } from '../../common/bytes.ts';
import { embedCbor, encodeCbor } from '../../common/cbor.ts';
import { mdoc } from '../../formats/mdoc/format.ts';
import { DCQL_FORMATS } from '../dcql/formats.ts';
import type { CredentialQuery, DcqlQuery } from '../dcql/query.ts';
import { canBeMetBy, setsOf } from '../dcql/sets.ts';
import type { UseCase } from './device-request.ts';

/** A device request has no sets of claims, and to ask for all of them would be to ask for more. The first is taken. */
function itemsRequestOf({ format, meta, claims = [], claim_sets }: CredentialQuery): object | undefined {
  const asked = claims.filter(({ id = '' }) => claim_sets?.[0]?.includes(id) ?? true);
  if (DCQL_FORMATS.get(format) !== mdoc || asked.length === 0) return undefined;
  const nameSpaces = new Map<unknown, Map<unknown, boolean>>();
  for (const { path, intent_to_retain = false } of asked) {
    const [namespace, identifier] = path;
    if (typeof namespace !== 'string' || typeof identifier !== 'string' || path.length > 2) return undefined;
    nameSpaces.set(namespace, (nameSpaces.get(namespace) ?? new Map()).set(identifier, intent_to_retain));
  }
  return { docType: meta?.doctype_value, nameSpaces };
}

/** The part of a query that asks for mdocs, as a `deviceRequest`. Undefined where that part cannot meet it. */
export function deviceRequestFor(query: DcqlQuery): string | undefined {
  const itemsById = new Map(query.credentials.map((one) => [one.id, itemsRequestOf(one)]));
  const isAskable = (id: string): boolean => itemsById.get(id) !== undefined;
  if (!canBeMetBy(query, isAskable)) return undefined;
  const sets = setsOf(query)
    .map(({ required, options }) => ({ required, options: options.filter((option) => option.every(isAskable)) }))
    .filter(({ options }) => options.length > 0);
  const ids = [...new Set(sets.flatMap(({ options }) => options.flat()))];
  const docRequests = ids.map((id) => ({ itemsRequest: embedCbor(itemsById.get(id)) }));
  // Every wallet reads the first edition, which is enough for one document.
  if (ids.length === 1) return toBase64Url(encodeCbor({ version: '1.0', docRequests }));
  const useCases = sets.map(
    ({ required, options }): UseCase => ({
      mandatory: required,
      documentSets: options.map((option) => option.map((id) => ids.indexOf(id))),
    }),
  );
  return toBase64Url(encodeCbor({ version: '1.1', docRequests, deviceRequestInfo: embedCbor({ useCases }) }));
}
