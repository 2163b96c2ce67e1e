import { asList } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { Outline, TypeTests } from '../outline.ts';
import type { CredentialQuery, DcqlQuery } from './query.ts';

const BASE_CONTEXTS: unknown[] = ['https://www.w3.org/2018/credentials/v1', 'https://www.w3.org/ns/credentials/v2'];
const BASE_TYPE = 'https://www.w3.org/2018/credentials#VerifiableCredential';

/** The last part of an IRI, which contexts use as its term. */
const termOf = (iri: string): string => iri.slice(Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/')) + 1);

/**
 * `type_values` holds types as JSON-LD expands them (appendix B.1.1). Matching reads no context, so a term stands for
 * any IRI that ends in it, where the credential has a context that could say so. A verifier needs `provesTypes` too.
 */
function hasType({ types, document }: Credential, type: string): boolean {
  if (types.includes(type)) return true;
  if (!types.includes(termOf(type))) return false;
  return type === BASE_TYPE || asList(document['@context']).some((context) => !BASE_CONTEXTS.includes(context));
}

const hasDocType = ({ types }: Outline, docType: string | undefined): boolean =>
  docType === undefined || types.includes(docType);

export function meetsMeta(credential: Credential, { meta }: CredentialQuery): boolean {
  return (
    hasDocType(credential, meta?.doctype_value) &&
    (meta?.vct_values?.some((vct) => credential.types.includes(vct)) ?? true) &&
    (meta?.type_values?.some((types) => types.every((type) => hasType(credential, type))) ?? true)
  );
}

/** Whether `type_values` are met by types as they are written, or else as their contexts define them. */
export async function provesTypes(
  { types }: Credential,
  { meta }: CredentialQuery,
  expand: () => Promise<unknown[]>,
): Promise<boolean> {
  const isMetBy = (held: unknown[]): boolean =>
    meta?.type_values?.some((all) => all.every((type) => held.includes(type))) ?? true;
  const written = types.includes(termOf(BASE_TYPE)) ? [...types, BASE_TYPE] : types;
  return isMetBy(written) || isMetBy([...written, ...(await expand())]);
}

/** As `meetsMeta`, for a credential that may have any context. */
function mayMeetMeta(outline: Outline, { meta }: CredentialQuery): boolean {
  if (!hasDocType(outline, meta?.doctype_value)) return false;
  const { types } = outline;
  const mayHave = (type: string): boolean => types.includes(type) || types.includes(termOf(type));
  return (meta?.vct_values?.some(mayHave) ?? true) && (meta?.type_values?.some((all) => all.every(mayHave)) ?? true);
}

export function dcqlTypeTests({ credentials }: DcqlQuery): TypeTests {
  const typed = credentials.filter((query) => wantedTypes(query).length > 0);
  return new Map(typed.map((query) => [query.id, (outline) => mayMeetMeta(outline, query)]));
}

/** The types that tell the person what is asked for. */
export function wantedTypes({ meta }: CredentialQuery): string[] {
  const terms = meta?.type_values?.flat().map(termOf) ?? [];
  return [
    ...new Set([
      ...asList(meta?.doctype_value),
      ...(meta?.vct_values ?? []),
      ...terms.filter((term) => term !== termOf(BASE_TYPE)),
    ]),
  ];
}
