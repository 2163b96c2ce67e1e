import * as v from 'valibot';
import { Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import { jsonObject, nonEmptyString } from '../common/validate.ts';
import { invalid } from './errors.ts';
import { refuseForeignFormat } from './foreign-formats.ts';

export type DataModel = '1.1' | '2.0';

export const BASE_CONTEXT: Record<DataModel, string> = {
  '1.1': 'https://www.w3.org/2018/credentials/v1',
  '2.0': 'https://www.w3.org/ns/credentials/v2',
};

export function dataModelOf(document: JsonObject): DataModel {
  return asList(document['@context'])[0] === BASE_CONTEXT['2.0'] ? '2.0' : '1.1';
}

/** Issuers, holders and subjects are written as an id, or as an object that has one. */
export function idOf(party: unknown): string | undefined {
  const id = isJsonObject(party) ? (party.id ?? party['@id']) : party;
  return typeof id === 'string' ? id : undefined;
}

/** In data model 2.0 a name may come with its language, or in several. */
export function nameOf(issuer: unknown): string | undefined {
  const name = isJsonObject(issuer) ? asList(issuer.name)[0] : undefined;
  const text = isJsonObject(name) ? name['@value'] : name;
  return typeof text === 'string' ? text : undefined;
}

export function subjectIdsOf(document: JsonObject): string[] {
  return asList(document.credentialSubject)
    .map(idOf)
    .filter((id) => id !== undefined);
}

const BADGE_TYPES = ['OpenBadgeCredential', 'AchievementCredential'];

export function isBadge({ types }: { types: readonly string[] }): boolean {
  return types.some((type) => BADGE_TYPES.includes(type));
}

/** Data model 2.0 wraps a token in a `data:` URL (its section 4.13). */
function envelopedToken(value: JsonObject): string | undefined {
  // Claims beside the token would be unsigned, and a reader of the envelope would believe them.
  const isEnvelope = Object.keys(value).every((key) => ['@context', 'id', 'type'].includes(key));
  return isEnvelope ? /^data:[^,]*,(.+)$/.exec(idOf(value) ?? '')?.[1] : undefined;
}

/** A credential or a presentation as text, however it travels in JSON: as text, in an envelope, or as itself. */
export function toToken(value: string | JsonObject): string {
  return typeof value === 'string' ? value : (envelopedToken(value) ?? JSON.stringify(value));
}

export const tokenSchema = v.pipe(
  v.union([nonEmptyString, jsonObject], 'must be text or an object'),
  v.transform(toToken),
);

/** The tokens of a presentation's credentials. */
export function credentialsIn(presentation: JsonObject): string[] {
  const entries = asList(presentation.verifiableCredential);
  if (entries.length > LIMITS.credentialsPerCall) {
    throw new Web5Error('tooLarge', `The presentation holds more than ${LIMITS.credentialsPerCall} credentials`);
  }
  return entries.map((entry, index) => {
    if (typeof entry === 'string') return entry;
    if (isJsonObject(entry) && ('proof' in entry || envelopedToken(entry))) return toToken(entry);
    refuseForeignFormat(entry);
    throw invalid('malformed', `verifiableCredential[${index}] is neither a token nor an enveloped credential`);
  });
}

/** Also true of a damaged DID, which must not pass for a name that binds nobody. */
export function namesDid(id: string | undefined): id is `did:${string}` {
  return id !== undefined && /^\s*did:/i.test(id);
}

const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/;

/** An XML Schema `dateTime` in milliseconds. One without a zone is UTC (data model 2.0, section 5.8). */
export function parseDateTime(value: unknown): number | undefined {
  const match = typeof value === 'string' ? DATE_TIME.exec(value) : null;
  if (!match) return undefined;
  const time = Date.parse(match[1] ? match[0] : `${match[0]}Z`);
  const day = Number(match[0].slice(8, 10));
  // `Date.parse` rolls 30 February over into March.
  if (Number.isNaN(time) || (day > 28 && new Date(match[0].slice(0, 10)).getUTCDate() !== day)) return undefined;
  return time;
}

const LOOSE_DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?(?:Z|([+-]\d\d):?(\d\d)?)?$/i;

/** Also as date libraries write it unless told otherwise: with a space, without seconds, or with `+0100`. */
export function readDateTime(value: unknown): number | undefined {
  const match = typeof value === 'string' ? LOOSE_DATE_TIME.exec(value) : null;
  if (!match) return undefined;
  const [, day, time, seconds = ':00', hours = '+00', minutes = '00'] = match;
  return parseDateTime(`${day}T${time}${seconds}${hours}:${minutes}`);
}

const DATE_TIME_RULE = 'must be a date and time, such as 2030-01-31T12:00:00Z';

export const readableDateSchema = v.custom<string>((value) => readDateTime(value) !== undefined, DATE_TIME_RULE);

export const dateTimeSchema = v.custom<string>((value) => parseDateTime(value) !== undefined, DATE_TIME_RULE);

const isUri = (value: unknown): boolean => typeof value === 'string' && /^[a-z][a-z\d+.-]*:\S+$/i.test(value);

export const uriSchema = v.custom<string>(isUri, 'must be a URI, such as a DID');

function oneOrMany(item: v.GenericSchema): v.GenericSchema {
  const many = v.pipe(v.array(item), v.nonEmpty('must not be empty'));
  return v.lazy((input) => (Array.isArray(input) ? many : item));
}

export function contextSchema(model: DataModel): v.GenericSchema {
  const base = BASE_CONTEXT[model];
  return v.custom((value) => asList(value)[0] === base, `must start with ${base}`);
}

export function typeSchema(base: string): v.GenericSchema {
  const isValid = (types: unknown[]): boolean => types.includes(base) && types.every((one) => typeof one === 'string');
  return v.custom((value) => isValid(asList(value)), `must be a list of names that includes ${base}`);
}

const hasOneId = ({ id, '@id': alias }: JsonObject): boolean =>
  typeof (id ?? alias ?? '') === 'string' && (id ?? alias ?? '') === (alias ?? id ?? '');

const subjectSchema = v.custom(
  (value) => isJsonObject(value) && Object.keys(value).length > 0 && hasOneId(value),
  'must be an object with claims, whose id is text',
);

const sharedEntries = {
  id: v.nullish(nonEmptyString),
  type: typeSchema('VerifiableCredential'),
  issuer: v.custom((value) => isUri(idOf(value)), 'must be a URI, or an object whose id is one'),
  credentialSubject: oneOrMany(subjectSchema),
  credentialSchema: v.nullish(oneOrMany(v.object({ id: uriSchema, type: oneOrMany(nonEmptyString) }))),
  evidence: v.nullish(v.union([jsonObject, v.array(jsonObject)], 'must be an object or a list of objects')),
};

/** Section 4 of each data model. Null counts as absent, since some issuers write it so. */
function credentialSchemas(date: v.GenericSchema): Record<DataModel, v.GenericSchema> {
  return {
    '1.1': v.object({
      '@context': contextSchema('1.1'),
      ...sharedEntries,
      issuanceDate: date,
      expirationDate: v.nullish(date),
      credentialStatus: v.nullish(oneOrMany(v.object({ id: nonEmptyString, type: oneOrMany(nonEmptyString) }))),
    }),
    '2.0': v.object({
      '@context': contextSchema('2.0'),
      ...sharedEntries,
      validFrom: v.nullish(date),
      validUntil: v.nullish(date),
      credentialStatus: v.nullish(oneOrMany(v.object({ type: oneOrMany(nonEmptyString) }))),
    }),
  };
}

/** For what is issued here, and for what is received. */
export const CREDENTIAL_SCHEMAS = credentialSchemas(dateTimeSchema);
export const RECEIVED_SCHEMAS = credentialSchemas(readableDateSchema);
