import { type Claim, pathKey } from '../../credentials/claims.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { Trace, Traces } from '../../exchange/linkability.ts';
import { claimsOf, formatOf, statusListsOf } from '../../formats/table.ts';
import { hasUnsentInstance } from './batch.ts';
import type { Batch } from './schema.ts';
import type { Card } from './stored.ts';

// By what two presentations of one card could be matched. A value counts unless it is known to tell nothing.

const HOUR_SECONDS = 3600;
/** Numbers that were given out in a row are told by lying close together. */
const LEAST_SPREAD_PER_INSTANCE = 20;

/** The same in all credentials of one kind. */
const COMMON_MEMBERS: unknown[] = [
  ...['@context', 'type', 'issuer', 'credentialSchema', 'iss', 'vct', 'vct#integrity', 'aka_vcts'],
  ...['docType', 'version', 'digestAlgorithm'],
];
const STATUS_MEMBERS: unknown[] = ['status', 'credentialStatus'];
const COMMON_IN_STATUS: unknown[] = ['type', 'statusPurpose', 'statusSize'];
const TIMES_IN_SECONDS: unknown[] = ['iat', 'nbf', 'exp'];
const KEY_PARAMETER = /^(EC|OKP|P-\d{3}|Ed25519|secp256k1|ES\d{3}K?|EdDSA|sig|verify)$/;

export const claimKey = ({ section, name }: Claim): string => pathKey([section, ...name]);

function secondsIn({ name, value }: Claim): number | undefined {
  if (typeof value === 'number') return TIMES_IN_SECONDS.includes(name.at(-1)) ? value : undefined;
  const time = typeof value === 'string' && /^\d{4}-\d\d-\d\d(T|$)/.test(value) ? Date.parse(value) : Number.NaN;
  return Number.isNaN(time) ? undefined : time / 1000;
}

function isCoarse({ name, value }: Claim): boolean {
  if (typeof value === 'boolean' || typeof value === 'object') return true;
  return typeof value === 'string' && /^[A-Z]{2,3}$/.test(value) && /country|nationalit/i.test(name.join());
}

function kindOf(claim: Claim, common: readonly unknown[]): Trace['kind'] | undefined {
  const { section, name, value } = claim;
  if (section === 'subject') return isCoarse(claim) ? 'coarse' : 'claim';
  if (section === 'identifier') return KEY_PARAMETER.test(String(value)) ? undefined : 'identifier';
  if (COMMON_MEMBERS.includes(name[0]) || common.includes(value)) return undefined;
  if (STATUS_MEMBERS.includes(name[0])) return COMMON_IN_STATUS.includes(name.at(-1)) ? undefined : 'status';
  const seconds = secondsIn(claim);
  // On the hour, or the last second before it.
  if (seconds !== undefined) return (seconds + 1) % HOUR_SECONDS <= 1 ? undefined : 'time';
  if (isCoarse(claim)) return 'coarse';
  return name[0] === 'id' || name[0] === 'jti' ? 'identifier' : 'claim';
}

const spreadOf = (numbers: number[]): number => Math.max(...numbers) - Math.min(...numbers);

/** Whether one claim's values, one from each instance, give no hint that they belong together. */
function areUnrelated(claims: Claim[]): boolean {
  const texts = claims.map(({ value }) => String(value));
  if (new Set(texts).size < texts.length) return false;
  const times = claims.flatMap((claim) => secondsIn(claim) ?? []);
  if (times.length > 0) return spreadOf(times) >= HOUR_SECONDS;
  const lastNumber = /(?<!\d)\d+(?=\D*$)/;
  if (new Set(texts.map((text) => text.replace(lastNumber, ''))).size > 1) return true;
  return spreadOf(texts.map((text) => Number(lastNumber.exec(text)?.[0]))) >= LEAST_SPREAD_PER_INSTANCE * texts.length;
}

/** What the instances of a batch have in common, found once so that a prompt need not open them. */
export function compareInstances(members: readonly Credential[]): Pick<Batch, 'varying' | 'sharesDigests'> {
  const byKey = new Map<string, Claim[]>();
  for (const claim of members.flatMap((member) => claimsOf(member))) {
    byKey.set(claimKey(claim), [...(byKey.get(claimKey(claim)) ?? []), claim]);
  }
  const varying = [...byKey].filter(([, claims]) => claims.length > 1 && areUnrelated(claims)).map(([key]) => key);
  const digests = members.flatMap((member) => [...new Set(formatOf(member).digestsOf?.(member))]);
  return { varying, sharesDigests: new Set(digests).size < digests.length };
}

/** `isSigned`: the presentation is signed by a holder, or by the site's identity. */
export function tracesOf({ credential, stored }: Card, isSigned: boolean): Traces {
  const { provesAfresh, hasTellingProofs } = formatOf(credential);
  const isFresh = Boolean(provesAfresh?.(credential) && !hasTellingProofs?.(credential));
  const once = hasUnsentInstance(stored) ? stored.batch : undefined;
  const traces: Trace[] = [];
  if (!isFresh && (!once || once.sharesDigests)) traces.push({ kind: 'signature' });
  if (isSigned && !(once && stored.keyUri)) traces.push({ kind: 'signer' });
  const common = [credential.issuer, ...credential.types, ...statusListsOf(credential)];
  for (const [place, claim] of claimsOf(credential).entries()) {
    const kind = kindOf(claim, common);
    if (kind && !once?.varying.includes(claimKey(claim))) traces.push({ kind, place });
  }
  return { freshProof: isFresh && !once, traces };
}
