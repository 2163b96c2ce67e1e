import * as v from 'valibot';
import { randomBytes, toBase64Url } from '../../common/bytes.ts';
import { type Clock, toSeconds } from '../../common/clock.ts';
import { malformed, quote } from '../../common/errors.ts';
import { assertJsonDepth, isJsonObject, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import type { ClaimPath } from '../../credentials/credential.ts';
import { statusEntrySchema } from '../../credentials/status/token-list.ts';
import { type Jwk, publicJwkSchema, toPublicJwk } from '../../crypto/jwk.ts';
import { signJwt, type ValidityPeriod } from '../../crypto/jwt.ts';
import type { Signer } from '../../crypto/signatures.ts';
import { ALWAYS_VISIBLE, decodeSdJwtVc } from './decode.ts';
import { digesterFor, joinSdJwt } from './serialization.ts';
import { RESERVED_NAMES } from './unpack.ts';

export interface SdJwtVcOptions extends ValidityPeriod {
  /** A DID, or an HTTPS URL that publishes the signer's key or that `x5c` certifies. */
  issuer: string;
  signer: Signer;
  vct: string;
  claims: JsonObject;
  /** The values that the holder can withhold, each on its own. Unless given: every member and element, at any depth. */
  disclosable?: readonly ClaimPath[] | undefined;
  /** The key, or the DID URL of the key, that must sign a presentation. Without it, whoever has a copy can present it. */
  holderKey?: Jwk | string | undefined;
  /** Its entry in a Token Status List. */
  status?: { uri: string; idx: number } | undefined;
  x5c?: readonly string[] | undefined;
  now?: Clock | undefined;
}

/** 128 bits, as RFC 9901, section 9.3, recommends. */
const SALT_BYTES = 16;
const DIGEST = { _sd_alg: 'sha-256' };
const digestOf = digesterFor(DIGEST);

const time = v.optional(v.pipe(v.number(), v.finite()));
const optionsSchema = v.object({
  issuer: nonEmptyString,
  vct: nonEmptyString,
  claims: jsonObject,
  disclosable: v.optional(v.array(v.array(v.union([v.string(), v.number()])))),
  status: v.optional(statusEntrySchema),
  validFrom: time,
  validUntil: time,
});

interface Concealment {
  /** Whether the value at this path becomes a disclosure. */
  hides(path: string[]): boolean;
  disclosures: string[];
}

/** Adds a disclosure and gives its digest. */
function addDisclosure(content: unknown[], { disclosures }: Concealment): string {
  const disclosure = toBase64Url(JSON.stringify([toBase64Url(randomBytes(SALT_BYTES)), ...content]));
  disclosures.push(disclosure);
  return digestOf(disclosure);
}

function concealMembers(object: JsonObject, path: string[], concealment: Concealment): JsonObject {
  const plain: [string, unknown][] = [];
  const digests: string[] = [];
  for (const [name, member] of Object.entries(object)) {
    if (RESERVED_NAMES.includes(name) || name === '_sd_alg') throw malformed(`A claim cannot be named ${quote(name)}`);
    const value = conceal(member, [...path, name], concealment);
    if (concealment.hides([...path, name])) digests.push(addDisclosure([name, value], concealment));
    else plain.push([name, value]);
  }
  // Sorted, so that their order says nothing of the claims (section 4.2.4.1).
  return { ...Object.fromEntries(plain), ...(digests.length > 0 && { _sd: digests.sort() }) };
}

function conceal(value: unknown, path: string[], concealment: Concealment): unknown {
  if (isJsonObject(value)) return concealMembers(value, path, concealment);
  if (!Array.isArray(value)) return value;
  return value.map((element, index) => {
    const here = [...path, String(index)];
    const concealed = conceal(element, here, concealment);
    return concealment.hides(here) ? { '...': addDisclosure([concealed], concealment) } : concealed;
  });
}

function concealClaims(
  claims: JsonObject,
  disclosable: readonly ClaimPath[] | undefined,
): { visible: JsonObject; disclosures: string[] } {
  const unmet = new Set(disclosable?.map((path) => JSON.stringify(path.map(String))));
  const disclosures: string[] = [];
  const hides = (path: string[]): boolean => !disclosable || unmet.delete(JSON.stringify(path));
  const visible = concealMembers(claims, [], { hides, disclosures });
  // A misspelt path would leave the claim that was meant in plain view.
  const [stray] = unmet;
  if (stray) throw malformed(`options.disclosable names ${quote(stray)}, which is not among the claims`);
  return { visible, disclosures };
}

/** A Date or an undefined member then means what it would in any other token. */
function toJson(claims: JsonObject): JsonObject {
  assertJsonDepth(claims, 'options.claims');
  try {
    return parseJsonObject(JSON.stringify(claims), 'options.claims');
  } catch {
    throw malformed('options.claims cannot be written as JSON');
  }
}

function confirmationOf(holderKey: Jwk | string): JsonObject {
  if (typeof holderKey === 'string') return { kid: holderKey };
  return { jwk: toPublicJwk(validate(publicJwkSchema, holderKey, 'options.holderKey')) };
}

/** Gives the SD-JWT with all its disclosures, for the holder. */
export async function issueSdJwtVc(options: SdJwtVcOptions): Promise<string> {
  const { issuer, vct, claims, disclosable, status, validFrom, validUntil } = validate(
    optionsSchema,
    options,
    'options',
  );
  const { signer, holderKey, x5c, now = Date.now } = options;
  const taken = [...ALWAYS_VISIBLE, 'iat'].find((name) => Object.hasOwn(claims, name));
  if (taken) throw malformed(`options.claims must not hold ${quote(taken)}, which is a registered claim`);
  const { visible, disclosures } = concealClaims(toJson(claims), disclosable);
  const payload = {
    iss: issuer,
    iat: toSeconds(now()),
    ...(validFrom !== undefined && { nbf: toSeconds(validFrom) }),
    ...(validUntil !== undefined && { exp: toSeconds(validUntil) }),
    vct,
    ...(holderKey !== undefined && { cnf: confirmationOf(holderKey) }),
    ...(status && { status: { status_list: status } }),
    ...visible,
    ...DIGEST,
  };
  const issuerJwt = await signJwt(payload, signer, { typ: 'dc+sd-jwt', ...(x5c && { x5c }) });
  // Reading it back refuses here what every wallet would refuse later.
  return decodeSdJwtVc(joinSdJwt(issuerJwt, disclosures)).token;
}
