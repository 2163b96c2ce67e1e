import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { DCQL_FORMATS } from '../dcql/formats.ts';
import { type DcqlQuery, parseDcql } from '../dcql/query.ts';
import { wantedTypes } from '../dcql/types.ts';

/** The place of the first member of `written` that `read` has lost. */
function findDropped(written: unknown, read: unknown, place: string): string | undefined {
  if (written === undefined) return undefined;
  if (read === undefined) return place;
  if (typeof written !== 'object' || written === null) return undefined;
  return Object.entries(written)
    .map(([name, value]) => findDropped(value, Reflect.get(Object(read), name), `${place}.${name}`))
    .find((found) => found !== undefined);
}

/**
 * Reads a site's own query. A wallet passes over what it does not understand, but here that would be a condition
 * that nobody checks: a misspelt `values` would let a minor in.
 */
export function parseOwnQuery(input: unknown): DcqlQuery {
  const query = parseDcql(input);
  for (const credential of query.credentials) {
    const { id, format, trusted_authorities = [] } = credential;
    if (!DCQL_FORMATS.has(format)) throw new Web5Error('unsupported', `The format ${quote(format)} is not supported`);
    const unchecked = trusted_authorities.find(({ type }) => type !== 'aki');
    if (unchecked) throw new Web5Error('unsupported', `Authorities of type ${quote(unchecked.type)} cannot be checked`);
    if (wantedTypes(credential).length === 0) throw malformed(`The query ${quote(id)} must name a type in its meta`);
  }
  const dropped = findDropped(input, query, 'dcqlQuery');
  if (dropped) throw malformed(`${dropped} is empty or unknown, and would not be checked`);
  return query;
}
