import { Tagged } from 'cborg';
import * as v from 'valibot';
import type { Budget } from '../../common/budget.ts';
import { bytesSchema, cborObject, decodeCbor, EmbeddedCbor, embeddedSchema, mapSchema } from '../../common/cbor.ts';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { HEADER, readSign1, type Sign1, writeSign1 } from '../../crypto/cose.ts';

// IssuerSigned and its mobile security object (ISO 18013-5, sections 8.3.2.1.2.2 and 9.1.2.4).

export interface Element {
  digestId: unknown;
  salt: Uint8Array;
  value: unknown;
  /** What the digest covers, and what is sent. */
  item: EmbeddedCbor;
}

/** By namespace, then by identifier. */
export type Elements = Map<string, Map<string, Element>>;

const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/i;

const timeSchema = v.pipe(
  v.unknown(),
  v.transform((time) => (time instanceof Tagged && time.tag === 0 ? time.value : time)),
  v.string('must be a date and time'),
  v.transform((text) => (RFC_3339.test(text) ? Date.parse(text) : Number.NaN)),
  v.number('must be a date and time'),
);

const securityObjectSchema = cborObject({
  version: v.string(),
  digestAlgorithm: v.string(),
  valueDigests: v.map(v.string(), mapSchema),
  deviceKeyInfo: cborObject({ deviceKey: mapSchema }),
  docType: nonEmptyString,
  validityInfo: cborObject({ signed: timeSchema, validFrom: timeSchema, validUntil: timeSchema }),
});

const issuerSignedSchema = cborObject({
  nameSpaces: v.nullish(v.map(v.string(), v.array(embeddedSchema))),
  issuerAuth: v.unknown(),
});

const itemSchema = cborObject({
  digestID: v.union([v.number(), v.bigint()]),
  random: bytesSchema,
  elementIdentifier: v.string(),
  elementValue: v.unknown(),
});

export interface IssuerSigned {
  elements: Elements;
  issuerAuth: Sign1 & { payload: Uint8Array };
  securityObject: v.InferOutput<typeof securityObjectSchema>;
  /** The same with every member that the issuer wrote. */
  securityMembers: Map<unknown, unknown>;
}

function readElements(nameSpace: string, items: EmbeddedCbor[], budget: Budget): Map<string, Element> {
  const elements = new Map<string, Element>();
  for (const item of items) {
    const content = decodeCbor(item.content, 'An element', budget);
    const {
      digestID,
      random,
      elementIdentifier: name,
      elementValue,
    } = validate(itemSchema, content, 'IssuerSignedItem');
    if (elements.has(name)) throw malformed(`The namespace ${quote(nameSpace)} has ${quote(name)} twice`);
    elements.set(name, { digestId: digestID, salt: random, value: elementValue, item });
  }
  return elements;
}

export function assertVersion(version: string, what: string): void {
  if (!/^1\.\d+$/.test(version)) throw new Web5Error('unsupported', `${what} has the version ${quote(version)}`);
}

export function readIssuerSigned(value: unknown, budget: Budget): IssuerSigned {
  const { nameSpaces, issuerAuth: message } = validate(issuerSignedSchema, value, 'IssuerSigned');
  const issuerAuth = readSign1(message, 'issuerAuth');
  const { payload } = issuerAuth;
  const what = 'The security object';
  if (!payload) throw malformed(`${what} is missing`);
  const signed = decodeCbor(payload, what, budget);
  const members = signed instanceof EmbeddedCbor ? decodeCbor(signed.content, what, budget) : signed;
  const securityMembers = validate(mapSchema, members, 'MobileSecurityObject');
  const securityObject = validate(securityObjectSchema, securityMembers, 'MobileSecurityObject');
  assertVersion(securityObject.version, what);
  const filled = [...(nameSpaces ?? [])].filter(([, items]) => items.length > 0);
  const elements = new Map(filled.map(([name, items]) => [name, readElements(name, items, budget)]));
  return { elements, issuerAuth: { ...issuerAuth, payload }, securityObject, securityMembers };
}

/** With the elements that `isSent`. Of the header that nobody signed, only the certificates go along. */
export function writeIssuerSigned(
  { elements, issuerAuth }: IssuerSigned,
  isSent: (nameSpace: string, identifier: string) => boolean,
): object {
  const nameSpaces = new Map<string, EmbeddedCbor[]>();
  for (const [nameSpace, all] of elements) {
    const items = [...all].flatMap(([identifier, { item }]) => (isSent(nameSpace, identifier) ? [item] : []));
    if (items.length > 0) nameSpaces.set(nameSpace, items);
  }
  const unprotectedHeader = new Map([[HEADER.certificates, issuerAuth.unprotectedHeader.get(HEADER.certificates)]]);
  return {
    nameSpaces: nameSpaces.size > 0 ? nameSpaces : undefined,
    issuerAuth: writeSign1({ ...issuerAuth, unprotectedHeader }),
  };
}
