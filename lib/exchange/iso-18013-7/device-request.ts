import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../common/bytes.ts';
import { bytesSchema, cborObject, decodeCbor, type EmbeddedCbor, embeddedSchema } from '../../common/cbor.ts';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import { validate } from '../../common/validate.ts';

// The DeviceRequest of ISO/IEC 18013-5, with the use cases and the request information of its second edition.

/** Each document may bring a signature and a chain to check. */
const MAX_DOCUMENTS = 32;
const MAX_SIGNATURES = 8;
const MAX_ELEMENTS = 1000;
const MAX_ALTERNATIVES = 32;

/** A namespace and an element's identifier. */
export type ElementPath = [string, string];

export interface ElementRequest {
  path: ElementPath;
  retained: boolean;
  /** Each of these will do in its place, the first best. */
  alternatives: ElementPath[][];
}

export interface DocumentRequest {
  docType: string;
  elements: ElementRequest[];
  /** The key ids of the authorities that the reader accepts, in base64url. None where it has not said. */
  issuerKeyIds: string[];
  /** The reader takes nothing but a zero-knowledge proof. */
  needsZeroKnowledge: boolean;
}

export interface UseCase {
  mandatory: boolean;
  /** Any one of these meets it. Each lists documents by their place in the request. */
  documentSets: number[][];
}

/** What is asked, as plain JSON. */
export interface DeviceQuery {
  documents: DocumentRequest[];
  useCases: UseCase[];
}

/** The signatures of a request, and what they cover. */
export interface SignedParts {
  docRequests: { itemsRequest: EmbeddedCbor; readerAuth?: unknown }[];
  deviceRequestInfo?: EmbeddedCbor | null | undefined;
  readerAuthAll?: unknown[] | null | undefined;
}

function atMost<Item extends v.GenericSchema>(
  max: number,
  item: Item,
): v.GenericSchema<unknown, v.InferOutput<Item>[]> {
  return v.pipe(v.array(v.unknown()), v.maxLength(max, `must have at most ${max} entries`), v.array(item));
}

const hasEntries = <List extends unknown[]>(): v.CheckAction<List, string> =>
  v.check((list: List) => list.length > 0, 'must not be empty');

const deviceRequestSchema = cborObject({
  version: v.string(),
  docRequests: v.pipe(
    atMost(MAX_DOCUMENTS, cborObject({ itemsRequest: embeddedSchema, readerAuth: v.optional(v.unknown()) })),
    hasEntries(),
  ),
  deviceRequestInfo: v.nullish(embeddedSchema),
  readerAuthAll: v.nullish(atMost(MAX_SIGNATURES, v.unknown())),
});

const elementPath = v.strictTuple([v.string(), v.string()]);

const alternativesSchema = cborObject({
  requestedElement: elementPath,
  alternativeElementSets: atMost(MAX_ALTERNATIVES, atMost(MAX_ALTERNATIVES, elementPath)),
});

const itemsRequestSchema = cborObject({
  docType: v.string(),
  nameSpaces: v.map(v.string(), v.map(v.string(), v.boolean())),
  requestInfo: v.nullish(
    cborObject({
      alternativeDataElements: v.nullish(atMost(MAX_ELEMENTS, alternativesSchema)),
      issuerIdentifiers: v.nullish(atMost(MAX_ELEMENTS, bytesSchema)),
      zkRequest: v.nullish(cborObject({ zkRequired: v.optional(v.boolean()) })),
    }),
  ),
});

const useCaseSchema = cborObject({
  mandatory: v.boolean(),
  documentSets: v.pipe(atMost(MAX_ALTERNATIVES, v.pipe(atMost(MAX_DOCUMENTS, v.number()), hasEntries())), hasEntries()),
});

function readDocumentRequest({ content }: EmbeddedCbor, what: string): DocumentRequest {
  const { docType, nameSpaces, requestInfo } = validate(itemsRequestSchema, decodeCbor(content, what), what);
  const alternativesByPath = new Map(
    requestInfo?.alternativeDataElements?.map((one) => [JSON.stringify(one.requestedElement), one]),
  );
  const elements = [...nameSpaces].flatMap(([namespace, identifiers]) =>
    [...identifiers].map(([identifier, retained]): ElementRequest => {
      const path: ElementPath = [namespace, identifier];
      return {
        path,
        retained,
        alternatives: alternativesByPath.get(JSON.stringify(path))?.alternativeElementSets ?? [],
      };
    }),
  );
  if (elements.length === 0) throw malformed(`${what} asks for no element`);
  return {
    docType,
    elements,
    issuerKeyIds: requestInfo?.issuerIdentifiers?.map(toBase64Url) ?? [],
    needsZeroKnowledge: requestInfo?.zkRequest?.zkRequired ?? false,
  };
}

function readUseCases({ content }: EmbeddedCbor, documents: DocumentRequest[]): UseCase[] {
  const what = 'deviceRequestInfo';
  const schema = cborObject({ useCases: v.nullish(atMost(MAX_ALTERNATIVES, useCaseSchema)) });
  const useCases = validate(schema, decodeCbor(content, what), what).useCases ?? [];
  const unknown = useCases.flatMap(({ documentSets }) => documentSets.flat()).find((place) => !documents[place]);
  if (unknown !== undefined) throw malformed(`${what} names document ${unknown}, which is not asked for`);
  return useCases;
}

export function readDeviceRequest(text: string): { query: DeviceQuery; signed: SignedParts } {
  const what = 'deviceRequest';
  const { version, ...signed } = validate(deviceRequestSchema, decodeCbor(fromBase64Url(text, what), what), what);
  if (!version.startsWith('1.')) throw new Web5Error('unsupported', `${what} has the version ${quote(version)}`);
  const documents = signed.docRequests.map(({ itemsRequest }, place) =>
    readDocumentRequest(itemsRequest, `${what}.docRequests[${place}].itemsRequest`),
  );
  const named = documents.flatMap(({ elements }) =>
    elements.flatMap(({ path, alternatives }) => [path, ...alternatives.flat()]),
  );
  if (named.length > MAX_ELEMENTS)
    throw new Web5Error('tooLarge', `${what} asks for more than ${MAX_ELEMENTS} elements`);
  const useCases = signed.deviceRequestInfo ? readUseCases(signed.deviceRequestInfo, documents) : [];
  return { query: { documents, useCases }, signed };
}
