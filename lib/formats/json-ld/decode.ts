import { Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { holderKeyOf } from '../../credentials/confirmation.ts';
import type { Credential } from '../../credentials/credential.ts';
import { dataModelOf, idOf, nameOf, namesDid, subjectIdsOf } from '../../credentials/data-model.ts';
import { invalid, unlessRefused } from '../../credentials/errors.ts';
import { refuseForeignFormat } from '../../credentials/foreign-formats.ts';
import { validityOf } from '../../credentials/validity.ts';
import { isBaseProof, isDerivedProof } from './selective-proofs.ts';
import { knownProofsOf, ownProofsAmong, proofsOf, suiteNameOf } from './suites.ts';

type Kind = 'credential' | 'presentation';

export function kindOfDocument(document: JsonObject): Kind | undefined {
  const types = asList(document.type);
  if (types.includes('VerifiableCredential') || 'credentialSubject' in document)
    return types.includes('VerifiablePresentation') ? undefined : 'credential';
  return types.includes('VerifiablePresentation') ? 'presentation' : undefined;
}

export function parseDocument(token: string, kind: Kind, maxBytes: number): JsonObject {
  if (token.length > maxBytes) throw new Web5Error('tooLarge', `The ${kind} is larger than ${describeBytes(maxBytes)}`);
  const document = parseJsonObject(token, `The ${kind}`);
  const found = kindOfDocument(document);
  if (found !== 'presentation' && (!found || proofsOf(document).length === 0)) refuseForeignFormat(document);
  if (found === kind) return document;
  throw invalid('wrongKind', `The JSON is not a ${kind}${found ? ` but a ${found}` : ''}`);
}

const isUnsigned = (member: string, value: unknown): boolean =>
  value === null ||
  (Array.isArray(value) && value.length === 0) ||
  ((member === 'id' || member === '@id') && typeof value === 'string' && value.startsWith('_:'));

/** Nulls, empty lists and the labels of blank nodes leave no trace in a graph, so anyone could have put them there. */
function signedPartOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(signedPartOf);
  if (!isJsonObject(value)) return value;
  const signed = Object.entries(value).filter(([member, content]) => !isUnsigned(member, content));
  // A schema is signed as JSON.
  const isWhole = (member: string): boolean => member === '@context' || member === 'jsonSchema';
  return Object.fromEntries(
    signed.map(([member, content]) => [member, isWhole(member) ? content : signedPartOf(content)]),
  );
}

export function decode(token: string, secured: JsonObject): Credential {
  const issuer = idOf(secured.issuer);
  if (!issuer) throw invalid('malformed', 'The credential names no issuer');
  const known = ownProofsAmong(knownProofsOf(secured), issuer);
  const base = known.find(isBaseProof);
  const { proof: _, ...stated } = secured;
  const signsJson = known.length > 0 && known.every(({ suite }) => suite.signs === 'json');
  const document = signsJson ? stated : (signedPartOf(stated) as JsonObject);
  const subjects = subjectIdsOf(document);
  // Only the proof that is derived from a base proof leaves.
  const [algorithm = suiteNameOf(proofsOf(secured)[0] ?? {}), ...others] = (base ? [base] : known).map(
    ({ suite }) => suite.name,
  );
  return {
    format: 'ldp_vc',
    dataModel: dataModelOf(document),
    selective: base !== undefined,
    derived: known.length > 0 && known.every(isDerivedProof),
    token,
    algorithm,
    otherAlgorithms: others,
    issuer,
    issuerName: nameOf(document.issuer),
    subject: subjects.find(namesDid) ?? subjects[0],
    holderKey: unlessRefused(() => holderKeyOf(document)),
    types: asList(document.type).filter((type) => typeof type === 'string'),
    ...validityOf({}, document),
    payload: secured,
    document,
  };
}

export function decodeJsonLd(token: string): Credential {
  return decode(token, parseDocument(token, 'credential', LIMITS.credentialBytes));
}
