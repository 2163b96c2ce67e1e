import { asList, asObject, isJsonObject, type JsonObject } from '../../common/json.ts';
import { receivableFormat } from './formats.ts';

// Drafts 11 to 15 of OpenID4VCI. What an issuer sends is put into the form of 1.0 here, and requests into the issuer's.

/** The ways to write a credential request. Draft 12 writes as 11 does, and 14 as 13. */
export type Version = '1.0' | 'draft15' | 'draft13' | 'draft11';

/** All that any version names a credential by. */
interface Wanted {
  identifier?: string | undefined;
  configurationId: string;
  format: string;
  formatName?: string;
  types: string[];
  contexts?: string[] | undefined;
}

/** An offer of draft 11 may describe a credential in place of naming it. Its format and type then serve as its id. */
function idByType(described: JsonObject): string {
  const { format, vct, doctype, credential_definition: definition } = upgradeConfiguration(described);
  return [format, vct ?? doctype ?? asObject(definition).type]
    .flat()
    .filter((part) => typeof part === 'string')
    .join(' ');
}

export function upgradeOffer(offer: JsonObject): JsonObject {
  const ids = asList(offer.credentials).map((entry) => (isJsonObject(entry) ? idByType(entry) : entry));
  return { credential_configuration_ids: ids, ...offer };
}

export function upgradeMetadata(metadata: JsonObject): JsonObject {
  const { credentials_supported: listed, authorization_server: server } = metadata;
  const entries = asList(listed)
    .filter(isJsonObject)
    .flatMap((entry) => [[idByType(entry), entry], ...(typeof entry.id === 'string' ? [[entry.id, entry]] : [])]);
  return {
    authorization_servers: server,
    credential_configurations_supported: Array.isArray(listed) ? Object.fromEntries(entries) : listed,
    ...metadata,
  };
}

export function upgradeConfiguration(configuration: JsonObject): JsonObject {
  const { types, display, claims, proof_types_supported: proofs } = configuration;
  const definition = asObject(configuration.credential_definition);
  return {
    vct: definition.vct,
    credential_metadata: { display, claims },
    ...configuration,
    credential_definition: {
      type: definition.type ?? definition.types ?? types,
      '@context': definition['@context'] ?? configuration['@context'],
    },
    proof_types_supported: Array.isArray(proofs) ? { jwt: proofs.includes('jwt') ? {} : undefined } : proofs,
  };
}

/** Metadata names no version. This is the one that a configuration, as it was sent, looks like. */
export function apparentVersion(metadata: JsonObject, configuration: JsonObject): Version | undefined {
  if (metadata.credentials_supported && !metadata.nonce_endpoint && configuration.credential_definition === undefined) {
    return 'draft11';
  }
  if (configuration.credential_metadata || metadata.credential_request_encryption) return '1.0';
  if (!metadata.nonce_endpoint && configuration.format === 'vc+sd-jwt') return 'draft13';
  return configuration.display || configuration.claims ? 'draft15' : undefined;
}

/** The likeliest first. A request that was not understood spends nothing, so the next can be tried. */
export function versionsToTry(version: Version | undefined, nonceCameWithToken: boolean): Version[] {
  if (version === 'draft11') return ['draft11', 'draft13'];
  if (version === 'draft13' || nonceCameWithToken) return ['draft13', 'draft15', '1.0'];
  if (version === '1.0') return ['1.0'];
  return version === 'draft15' ? ['draft15', '1.0', 'draft13'] : ['1.0', 'draft15', 'draft13'];
}

const NOT_UNDERSTOOD =
  /^(invalid_(credential_)?request|invalid_(or_missing_)?proof|invalid_encryption_parameters|unsupported_credential_\w+)$/;

export function mayBeOtherVersion(status: number, error: unknown): boolean {
  return (
    [400, 422].includes(status) && (typeof error !== 'string' || !/^[a-z_]+$/.test(error) || NOT_UNDERSTOOD.test(error))
  );
}

function nameCredential(version: Version, entitlement: Wanted): JsonObject {
  const { identifier, configurationId, format, formatName = format, types } = entitlement;
  if (identifier) return { credential_identifier: identifier };
  if (version === '1.0' || version === 'draft15') return { credential_configuration_id: configurationId };
  const typed = receivableFormat(format).writeTypes(types, entitlement.contexts, version === 'draft11');
  return { format: formatName, ...typed };
}

function writeProofs(version: Version, proofs: string[]): JsonObject {
  if (proofs.length === 0) return {};
  return version === '1.0' || proofs.length > 1
    ? { proofs: { jwt: proofs } }
    : { proof: { proof_type: 'jwt', jwt: proofs[0] } };
}

/** `encryption` is `credential_response_encryption` as 1.0 has it, with the algorithm in the key alone. */
export function writeCredentialRequest(
  version: Version,
  request: { entitlement: Wanted; proofs: string[]; encryption: { jwk: { alg?: string } } | undefined },
): JsonObject {
  const { entitlement, proofs, encryption } = request;
  return {
    ...nameCredential(version, entitlement),
    ...writeProofs(version, proofs),
    credential_response_encryption: encryption && {
      ...encryption,
      ...(version !== '1.0' && { alg: encryption.jwk.alg }),
    },
  };
}

export function upgradeCredentialResponse(answer: JsonObject): JsonObject {
  const listed = asList(answer.credentials);
  const credentials = (listed.length > 0 ? listed : asList(answer.credential || undefined)).map((entry) =>
    isJsonObject(entry) && 'credential' in entry ? entry : { credential: entry },
  );
  return { ...answer, credentials, transaction_id: answer.transaction_id || answer.acceptance_token };
}

/** Until draft 15, "not yet" was an error. */
export const isStillPending = ({ error }: JsonObject): boolean => error === 'issuance_pending';
