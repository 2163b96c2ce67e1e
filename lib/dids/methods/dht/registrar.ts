import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../../common/bytes.ts';
import { toSeconds } from '../../../common/clock.ts';
import { Web5Error } from '../../../common/errors.ts';
import { validate } from '../../../common/validate.ts';
import { publicKeyToBytes } from '../../../crypto/curves.ts';
import { SIGNING_RELATIONSHIPS } from '../../document.ts';
import { type ContentKey, type DocumentContent, defaultKeys } from '../../registrar/content.ts';
import type { MethodRegistrar, Registered, RegistrationContext } from '../../registrar/method-registrar.ts';
import { type DnsRecord, encodeDnsPacket } from './dns.ts';
import { fromRecords } from './from-records.ts';
import { didDhtOf, identityKeyOf } from './identifier.ts';
import { IDENTITY_KEY_ID, type PacketExtras } from './record-format.ts';
import { fetchPacket, publishPacket } from './relays.ts';
import { signPacket } from './signed-packet.ts';
import { deactivationRecords, toRecords } from './to-records.ts';

/** By position, the registry of indexed types, under the names that @web5/dids may leave in a PortableDid. */
const TYPE_NAMES = [
  'Discoverable',
  'Organization',
  'Government',
  'Corporation',
  'LocalBusiness',
  'SoftwarePackage',
  'WebApp',
  'FinancialInstitution',
];

const typeName = v.pipe(
  v.picklist(TYPE_NAMES),
  v.transform((name) => TYPE_NAMES.indexOf(name)),
);
const types = v.array(v.union([v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(999_999_999)), typeName]));
const gateways = v.array(
  v.pipe(v.string(), v.maxLength(253), v.regex(/^[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})+$/i, 'must be a host name')),
);

const optionsSchema = v.object({
  types: v.optional(types),
  gateways: v.optional(gateways),
  previousDid: v.optional(v.string()),
});

const stateSchema = v.object({
  sequence: v.pipe(v.number(), v.safeInteger(), v.minValue(0)),
  /** The signed packet in base64url. A DID from other software has none until it is fetched or signed anew. */
  payload: v.optional(v.string()),
  takenAt: v.optional(v.record(v.string(), v.number())),
  types,
  gateways,
  previous: v.optional(v.object({ did: v.string(), signature: v.string() })),
});

type DhtState = v.InferOutput<typeof stateSchema>;

const adoptedSchema = v.object({
  types: v.optional(types, []),
  versionId: v.optional(v.pipe(v.string(), v.regex(/^\d{1,16}$/, 'must be a sequence number')), '0'),
});

/** The sequence number is the time in seconds, but it grows even within one second or on a clock that is behind. */
async function signRecords(
  did: string,
  records: DnsRecord[],
  lastSequence: number,
  context: RegistrationContext,
): Promise<{ sequence: number; payload: string }> {
  const seen = (await context.sequenceNumbers?.get(did)) ?? 0;
  const sequence = Math.max(toSeconds(context.now()), lastSequence + 1, seen + 1);
  const payload = await signPacket(encodeDnsPacket(records), sequence, context.keys.signerFor(identityKeyOf(did)));
  return { sequence, payload: toBase64Url(payload) };
}

async function nextVersion(
  did: string,
  content: DocumentContent,
  last: DhtState,
  options: unknown,
  context: RegistrationContext,
): Promise<Registered<DhtState>> {
  const { types = last.types, gateways = last.gateways, previousDid } = validate(optionsSchema, options, 'options');
  const previous = previousDid === undefined ? last.previous : await linkFrom(previousDid, did, context);
  const extras = { types, gateways, ...(previous && { previous }) };
  const records = await toRecords(did, content, extras);
  const signed = await signRecords(did, records, last.sequence, context);
  // Read back, so that the owner holds the very document that others resolve.
  const { document } = await fromRecords(did, records);
  if (!document) throw new Web5Error('internal', 'The document did not read back');
  return { document, state: { ...signed, ...extras } };
}

async function linkFrom(
  previousDid: string,
  did: string,
  { keys }: RegistrationContext,
): Promise<PacketExtras['previous']> {
  const signature = await keys.signerFor(identityKeyOf(previousDid)).sign(publicKeyToBytes(identityKeyOf(did)));
  return { did: previousDid, signature: toBase64Url(signature) };
}

export const dhtRegistrar: MethodRegistrar<DhtState> = {
  stateSchema,

  // With Ed25519, the identity key is the key that signs.
  defaultKeys: (keyType) => [
    { id: IDENTITY_KEY_ID, keyType: 'Ed25519', purposes: [...SIGNING_RELATIONSHIPS] },
    ...defaultKeys(keyType).filter((template) => template.keyType !== 'Ed25519'),
  ],

  async create(content, options, context) {
    const identity: ContentKey = content.keys.find(({ id }) => id === IDENTITY_KEY_ID) ?? {
      id: IDENTITY_KEY_ID,
      publicKeyJwk: await context.keys.newKey('Ed25519', 'identity'),
      purposes: [],
    };
    if (identity.publicKeyJwk.crv !== 'Ed25519') {
      throw new Web5Error('invalidRequest', 'The identity key #0 must be an Ed25519 key', { reason: 'identityKey' });
    }
    const keys = [...new Set([identity, ...content.keys])];
    const nothingYet = { sequence: 0, types: [], gateways: [] };
    return nextVersion(didDhtOf(identity.publicKeyJwk), { ...content, keys }, nothingYet, options, context);
  },

  update: ({ document, state }, content, options, context) =>
    nextVersion(document.id, content, state, options, context),

  async deactivate({ document, state }, context) {
    const signed = await signRecords(document.id, deactivationRecords(document.id), state.sequence, context);
    return { document, state: { ...signed, types: [], gateways: [] } };
  },

  async publish({ document, state }, context) {
    if (state.payload !== undefined) {
      const payload = fromBase64Url(state.payload, 'The signed packet');
      return { ...state, takenAt: await publishPacket(document.id, payload, context) };
    }
    const fetched = await fetchPacket(document.id, context);
    if (!fetched || fetched.sequence < state.sequence) {
      throw new Web5Error('invalidRequest', 'No relay has this DID: an update signs it anew', { reason: 'notSigned' });
    }
    if (state.sequence > 0 && fetched.sequence > state.sequence) {
      throw new Web5Error('invalidRequest', 'The DID was changed after it was exported', {
        reason: 'changedElsewhere',
      });
    }
    const takenAt = await publishPacket(document.id, fetched.payload, context);
    return { ...state, sequence: fetched.sequence, payload: toBase64Url(fetched.payload), takenAt };
  },

  metadata: ({ state }) => ({
    versionId: String(state.sequence),
    ...(state.types.length > 0 && { types: state.types }),
  }),

  adopt(document, metadata) {
    identityKeyOf(document.id);
    const { types, versionId } = validate(adoptedSchema, metadata, 'metadata');
    return validate(stateSchema, { sequence: Number(versionId), types, gateways: [] }, 'metadata');
  },
};
