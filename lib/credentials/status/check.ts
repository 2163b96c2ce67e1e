import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { freshnessMs } from '../../http/guarded-fetch.ts';
import type {
  Credential,
  CredentialStatus,
  StatusReference,
  VerificationContext,
  VerifyFetched,
} from '../credential.ts';
import { invalid } from '../errors.ts';
import { FetchCache, type Fetched } from '../fetch-cache.ts';
import { readStatusList, STATUS_LIST_TYPES, STATUS_PURPOSES, type StatusList } from './list.ts';
import { believe, doubtAboutChain } from './list-signer.ts';

/** Each entry may cost a request. */
const MAX_ENTRIES = 8;
/** These say nothing about validity (Bitstring Status List, section 2.1). */
const INFORMATIVE_PURPOSES: unknown[] = ['refresh', 'message'];

const entrySchema = v.object({
  id: v.optional(v.unknown()),
  type: v.pipe(
    v.unknown(),
    v.check(
      (type) => STATUS_LIST_TYPES.some((known) => asList(type).includes(`${known}Entry`)),
      ({ input }) => `is ${quote(input)}, which is not supported`,
    ),
  ),
  statusPurpose: v.nullish(v.picklist(STATUS_PURPOSES), 'revocation'),
  statusListIndex: v.pipe(
    v.union([v.string(), v.number()]),
    v.transform(String),
    v.digits('must be a whole number'),
    v.transform(Number),
  ),
  statusListCredential: v.string(),
  statusSize: v.nullish(v.literal(1)),
});

interface SignedList {
  list: StatusList;
  issuer: string;
  issuerProven: boolean;
  x5c: unknown;
  /** What it calls itself, without fragments. */
  names: string[];
}

const lists = new FetchCache<SignedList>();

const withoutFragment = (id: string): string => id.split('#', 1).join();

async function fetchList(
  url: string,
  context: VerificationContext,
  verifyFetched: VerifyFetched,
): Promise<Fetched<SignedList>> {
  const headers = { accept: 'application/vc+jwt, application/jwt, application/json;q=0.5, */*;q=0.1' };
  const response = await context.http(url, { maxBytes: LIMITS.statusListBytes, headers });
  if (!response.ok) throw new Web5Error('unavailable', `Its server answered ${response.status}`);
  const signed = await verifyFetched(response, context);
  const { document, payload, subject, issuer, issuerProven, validUntil = Infinity } = signed;
  const names = [document.id, payload.jti, subject]
    .filter((id) => typeof id === 'string')
    .map(withoutFragment)
    .filter(Boolean);
  const address = names.find((name) => /^https?:/i.test(name));
  // Otherwise whoever serves the lists could answer with another, emptier list of the same issuer.
  if (address !== undefined && address !== withoutFragment(url)) {
    throw invalid('wrongList', `It was signed for another address, ${quote(address)}`);
  }
  const list = await readStatusList(document);
  const lifetime = Math.min(
    freshnessMs(response.headers) ?? Infinity,
    list.ttl ?? Infinity,
    validUntil - context.now(),
  );
  return {
    value: { list, issuer, issuerProven, x5c: signed.x5c, names },
    bytes: list.length / 8,
    freshnessMs: lifetime,
  };
}

/** Gives any doubt about the signer. */
async function checkSigner(
  { issuer, issuerProven, x5c }: SignedList,
  credential: Credential,
  context: VerificationContext,
): Promise<string | undefined> {
  if (issuerProven && issuer === credential.issuer) return undefined;
  const issuerX5c = x5c && credential.x5c;
  if (issuerX5c) return doubtAboutChain(issuerX5c, x5c, context);
  const signer = issuerProven ? `by another issuer, ${quote(issuer)}` : 'under a certificate that is not trusted';
  throw invalid('wrongList', `It is signed ${signer}`);
}

/** A list that calls itself only `urn:uuid:…` could be any of its issuer's, unless the entry has that name too. */
function doubtAboutName({ names }: SignedList, references: unknown[]): string | undefined {
  const isNamed = references.some((one) => typeof one === 'string' && names.includes(withoutFragment(one)));
  return isNamed ? undefined : 'It does not say that it is the list at that address';
}

async function readEntry(
  entry: unknown,
  credential: Credential,
  context: VerificationContext,
  verifyFetched: VerifyFetched,
): Promise<CredentialStatus> {
  const {
    id,
    statusPurpose,
    statusListIndex,
    statusListCredential: url,
  } = validate(entrySchema, entry, 'credentialStatus');
  try {
    const signed = await lists.get(context, url, () => fetchList(url, context, verifyFetched));
    const { list } = signed;
    const doubt = (await checkSigner(signed, credential, context)) ?? doubtAboutName(signed, [url, id]);
    if (!(list.purposes.length > 0 ? list.purposes : ['revocation']).includes(statusPurpose)) {
      throw invalid('wrongList', `It is not a list for ${statusPurpose}`);
    }
    if (!list.isSet(statusListIndex)) return believe('valid', doubt);
    return statusPurpose === 'revocation' ? 'revoked' : 'suspended';
  } catch (cause) {
    if (!(cause instanceof Web5Error)) throw cause;
    throw new Web5Error(cause.code, `the list ${quote(url)} cannot be used. ${cause.message}`, {
      reason: cause.reason,
      cause,
    });
  }
}

/** The entries of a W3C credential's `credentialStatus`. */
export function listedStatuses(credential: Credential): StatusReference[] {
  const entries = asList(credential.document.credentialStatus).filter(
    (entry) => !(isJsonObject(entry) && INFORMATIVE_PURPOSES.includes(entry.statusPurpose)),
  );
  return entries.map((entry) => ({
    address: isJsonObject(entry) ? entry.statusListCredential : undefined,
    async read(context, verifyFetched) {
      if (entries.length > MAX_ENTRIES)
        throw new Web5Error('tooLarge', `it names more than ${MAX_ENTRIES} status lists`);
      return readEntry(entry, credential, context, verifyFetched);
    },
  }));
}
