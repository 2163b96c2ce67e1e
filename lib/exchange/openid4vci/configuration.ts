import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Reason } from '../../common/reasons.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { algorithmNameSchema } from '../../crypto/cose.ts';
import type { KeyType } from '../../crypto/curves.ts';
import type { BindingMethod, IssuanceNames } from '../../formats/format.ts';
import { type CredentialDisplay, readDisplay } from './display.ts';
import { apparentVersion, upgradeConfiguration, type Version } from './drafts.ts';
import { receivableFormat } from './formats.ts';
import { hint, names, usable } from './lenient.ts';

/** The key that a credential is to be bound to: how the issuer wants it named, and on which curve. */
export interface KeyBinding {
  method: BindingMethod;
  keyType: KeyType;
}

export interface OfferedCredential {
  configurationId: string;
  /** Its name in OpenID4VCI 1.0. */
  format: string;
  /** The issuer's own name for the format. */
  formatName?: string;
  /** The version of the protocol that its metadata looks like, if any. */
  version?: Version | undefined;
  types: string[];
  /** A JSON-LD credential's, by which the drafts name it too. */
  contexts?: string[] | undefined;
  scope?: string | undefined;
  /** Absent where the issuer binds it to no key. */
  binding?: KeyBinding | undefined;
  /** How many to ask for at once, each for a key of its own. One unless given. */
  batchSize?: number | undefined;
  /** The wallet has none to give and sends a plain proof, which some issuers that ask for one accept. */
  asksForKeyAttestation?: boolean;
  display: CredentialDisplay;
  /** For `fetchLogo`, once the person has agreed. Never for a screen. */
  logoUri?: string | undefined;
}

/** ES256 first: the key must later sign for verifiers, and that is the algorithm they all take. */
const KEY_TYPE_BY_ALGORITHM: [string, KeyType][] = [
  ['ES256', 'P-256'],
  ['EdDSA', 'Ed25519'],
  ['Ed25519', 'Ed25519'],
  ['ES256K', 'secp256k1'],
];

const MAX_BATCH_SIZE = 50;
const batchSchema = v.object({ batch_size: v.pipe(v.number(), v.integer(), v.minValue(2)) });

const configurationSchema = v.object({
  format: v.string(),
  scope: hint(v.string()),
  vct: hint(v.string()),
  doctype: hint(v.string()),
  credential_definition: v.object({ type: names, '@context': hint(v.array(v.string())) }),
  cryptographic_binding_methods_supported: names,
  proof_types_supported: hint(
    v.looseObject({
      jwt: hint(
        v.object({
          proof_signing_alg_values_supported: v.optional(usable(algorithmNameSchema)),
          key_attestations_required: v.optional(v.unknown()),
        }),
      ),
    }),
  ),
});

export function unsupported(reason: Reason, message: string): Web5Error {
  return new Web5Error('unsupported', message, { reason });
}

export function keyTypeFor(algorithms: readonly string[], keyTypes?: readonly KeyType[]): KeyType | undefined {
  return KEY_TYPE_BY_ALGORITHM.find(
    ([algorithm, type]) => algorithms.includes(algorithm) && keyTypes?.includes(type) !== false,
  )?.[1];
}

function chooseBinding(
  configuration: v.InferOutput<typeof configurationSchema>,
  { bindingMethods, keyTypes }: IssuanceNames,
): KeyBinding | undefined {
  const { cryptographic_binding_methods_supported: methods, proof_types_supported: proofs = {} } = configuration;
  // The issuer writes the COSE key, from the JWK in the proof.
  const listed = methods?.map((method) => method.toLowerCase().replace(/^(cose_key|mso)$/, 'jwk'));
  const needsProof = Object.keys(proofs).length > 0;
  if (!listed?.length && !needsProof && !keyTypes) return undefined;
  if (!proofs.jwt && proofs.attestation) {
    throw unsupported('keyAttestation', 'The issuer takes only a key attestation, which this wallet cannot give');
  }
  if (!proofs.jwt && needsProof) throw unsupported('unsupportedProof', 'The issuer takes no key proof of type "jwt"');
  const algorithms = proofs.jwt?.proof_signing_alg_values_supported ?? ['ES256'];
  const keyType = keyTypeFor(algorithms, keyTypes);
  if (!keyType) throw unsupported('unsupportedProof', `The issuer takes only key proofs in ${quote(algorithms)}`);
  // "did" alone stands for any DID method.
  const method = bindingMethods.find(
    (candidate) => !listed?.length || listed.includes(candidate) || (candidate !== 'jwk' && listed.includes('did')),
  );
  if (!method) throw unsupported('unsupportedBinding', `The issuer binds credentials only to ${quote(listed)}`);
  return { method, keyType };
}

export function withBinding(offered: OfferedCredential): OfferedCredential {
  const [method = 'jwk'] = receivableFormat(offered.format).bindingMethods;
  return { ...offered, binding: offered.binding ?? { method, keyType: 'P-256' } };
}

/** What asking for one offered configuration takes, or an error that says why this wallet cannot. */
export function readConfiguration(
  configurationId: string,
  metadata: JsonObject & { credential_configurations_supported: JsonObject },
  locales: readonly string[],
): OfferedCredential {
  const described = metadata.credential_configurations_supported;
  if (!Object.hasOwn(described, configurationId)) {
    throw new Web5Error('invalidRequest', `The issuer's metadata does not describe ${quote(configurationId)}`, {
      reason: 'unknownConfiguration',
    });
  }
  const sent = validate(jsonObject, described[configurationId], 'configuration');
  const whole = upgradeConfiguration(sent);
  const configuration = validate(configurationSchema, whole, 'configuration');
  const format = receivableFormat(configuration.format);
  const batch = metadata.batch_credential_issuance;
  return {
    configurationId,
    format: format.names[0],
    formatName: configuration.format,
    version: apparentVersion(metadata, sent),
    types: format.readTypes(configuration),
    contexts: configuration.credential_definition['@context'],
    scope: configuration.scope,
    binding: chooseBinding(configuration, format),
    batchSize: v.is(batchSchema, batch) ? Math.min(batch.batch_size, MAX_BATCH_SIZE) : undefined,
    asksForKeyAttestation: Boolean(configuration.proof_types_supported?.jwt?.key_attestations_required),
    ...readDisplay(whole, metadata.display, locales),
  };
}
