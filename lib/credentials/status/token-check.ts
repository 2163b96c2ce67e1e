import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { mediaTypeOf, verifyJwsSignature } from '../../crypto/jws.ts';
import { assertJwtTimes, decodeJwt, type Jwt, timeClaim } from '../../crypto/jwt.ts';
import { freshnessMs, type HttpResponse } from '../../http/guarded-fetch.ts';
import type { Credential, CredentialStatus, StatusReference, VerificationContext } from '../credential.ts';
import { invalid } from '../errors.ts';
import { FetchCache, type Fetched } from '../fetch-cache.ts';
import { servedToken } from '../fetched-credential.ts';
import { verifyIssuerSignature } from '../issuer-signature.ts';
import { checkChain } from '../x509/chain.ts';
import { isCwt, type OpenedList, openCwt } from './cwt.ts';
import { believe, doubtAboutChain } from './list-signer.ts';
import {
  decodeTokenStatusList,
  STATUS_LIST_TYPE,
  STATUSES,
  statusAt,
  statusEntrySchema,
  type TokenStatusList,
} from './token-list.ts';

const referenceSchema = v.object({ status_list: statusEntrySchema });
const tokenSchema = v.object({
  sub: v.string(),
  ttl: v.nullish(v.pipe(v.number(), v.minValue(0)), Infinity),
});

/** Who signed the credential. The list must come from the same hands. */
interface Origin {
  issuer: string;
  x5c: unknown;
}

/** The form to ask for first. Either is read. */
type ListForm = 'jwt' | 'cwt';

type SignedList = TokenStatusList & { doubt: string | undefined };

const lists = new FetchCache<SignedList>();

/** Gives any doubt about the signer. */
async function verifyListSignature(
  list: Jwt,
  { issuer, x5c }: Origin,
  context: VerificationContext,
): Promise<string | undefined> {
  if (x5c === undefined) {
    const proof = await verifyIssuerSignature(list, issuer, context);
    if (proof.by !== 'certificate' || proof.trusted) return undefined;
    throw invalid('wrongList', 'its list is signed under a certificate that is not trusted');
  }
  const listX5c = list.header.x5c ?? x5c;
  await verifyJwsSignature(list, [(await checkChain(listX5c, context)).publicKey]);
  return doubtAboutChain(x5c, listX5c, context);
}

async function openJwt(token: string, origin: Origin, context: VerificationContext): Promise<OpenedList> {
  const jwt = decodeJwt(token);
  if (mediaTypeOf(jwt.header) !== STATUS_LIST_TYPE) {
    throw invalid('wrongList', `its list has typ ${quote(jwt.header.typ)}`);
  }
  return { claims: jwt.claims, doubt: await verifyListSignature(jwt, origin, context) };
}

/** Some servers compare the whole Accept header, so each form is asked for by itself. */
async function request(uri: string, form: ListForm, context: VerificationContext): Promise<HttpResponse> {
  const headers = { accept: `application/statuslist+${form}` };
  const response = await context.http(uri, { maxBytes: LIMITS.statusListBytes, headers });
  if (response.ok) return response;
  if (form === 'cwt' && response.status < 500) return request(uri, 'jwt', context);
  throw new Web5Error('unavailable', `its list ${quote(uri)} answered ${response.status}`);
}

/** Token Status List, section 8.3. */
async function fetchList(
  uri: string,
  origin: Origin,
  form: ListForm,
  context: VerificationContext,
): Promise<Fetched<SignedList>> {
  const response = await request(uri, form, context);
  const { claims, doubt } = isCwt(response.body)
    ? await openCwt(response.body, origin.x5c, context)
    : await openJwt(servedToken(response), origin, context);
  const { sub, ttl } = validate(tokenSchema, claims, 'statusList', 'invalidCredential');
  if (sub !== uri) throw invalid('wrongList', `its list was signed for another address, ${quote(sub)}`);
  assertJwtTimes({ claims }, context.now(), 'its list');
  const list = await decodeTokenStatusList(claims.status_list);
  const untilExpiry = (timeClaim(claims, 'exp') ?? Infinity) - context.now();
  const lifetime = Math.min(freshnessMs(response.headers) ?? Infinity, ttl * 1000, untilExpiry);
  return { value: { ...list, doubt }, bytes: list.bytes.length, freshnessMs: lifetime };
}

/** What the list in the claim `status` says. It throws where the list cannot be fetched or trusted. */
export async function readTokenStatus(
  { payload, issuer, x5c }: Pick<Credential, 'payload' | 'issuer' | 'x5c'>,
  context: VerificationContext,
  form: ListForm = 'jwt',
): Promise<CredentialStatus> {
  const { uri, idx } = validate(referenceSchema, payload.status, 'status', 'invalidCredential').status_list;
  // A list is trusted for one issuer, so another that names the same address gets a check of its own.
  const key = JSON.stringify([uri, issuer, x5c]);
  const list = await lists.get(context, key, () => fetchList(uri, { issuer, x5c }, form, context));
  return believe(STATUSES[statusAt(list, idx)] ?? 'unknown', list.doubt);
}

export function tokenStatus(credential: Credential, form?: ListForm): StatusReference {
  const { status } = credential.payload;
  const entry = isJsonObject(status) ? status.status_list : undefined;
  return {
    address: isJsonObject(entry) ? entry.uri : undefined,
    read: (context) => readTokenStatus(credential, context, form),
  };
}
