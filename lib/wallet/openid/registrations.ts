import * as v from 'valibot';
import { generatePrivateKey } from '../../crypto/curves.ts';
import { type Jwk, thumbprint, toPublicJwk } from '../../crypto/jwk.ts';
import { algorithmOf } from '../../crypto/signatures.ts';
import {
  type ClientDemand,
  type ClientIdentity,
  clientDemand,
  takesClientKey,
} from '../../exchange/openid4vci/client.ts';
import { keyTypeFor } from '../../exchange/openid4vci/configuration.ts';
import type { Issuance } from '../../exchange/openid4vci/issuance.ts';
import { defineCollection, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { keys } from '../keys.ts';

const PUBLIC_CLIENT_ID = 'lanyard';
const MAX_CLIENT_ID_LENGTH = 500;

/** An empty `clientId` stands for the wallet's public one. `signs` is `private_key_jwt`. */
export const clientChoiceSchema = v.object({
  clientId: v.pipe(v.string(), v.trim(), v.maxLength(MAX_CLIENT_ID_LENGTH)),
  signs: v.boolean(),
});

export type ClientChoice = v.InferOutput<typeof clientChoiceSchema>;

/** The clients that the person has registered with issuers. A key stays once it is made: the issuer may have it. */
export const registrations = defineCollection(
  'registrations',
  v.object({ ...clientChoiceSchema.entries, key: v.optional(keys.schema) }),
);

export interface ClientView extends ClientChoice {
  demand: ClientDemand | undefined;
  canSign: boolean;
  /** For the person to give to the issuer. */
  publicKey: Jwk | undefined;
}

/** With the issuer, so that no other issuer can name the same server and be handed tokens of this client. */
const nameOf = ({ issuer, server }: Issuance): string => `${issuer} ${server.issuer}`;

export async function clientView(records: Records, issuance: Issuance): Promise<ClientView> {
  const { server, grant } = issuance;
  const { clientId = '', signs = false, key } = (await records.get(registrations, nameOf(issuance))) ?? {};
  const publicKey = key && { ...toPublicJwk(key), kid: await thumbprint(key), alg: algorithmOf(key), use: 'sig' };
  return { clientId, signs, demand: clientDemand(server, grant), canSign: takesClientKey(server), publicKey };
}

export function register(records: Records, issuance: Issuance, choice: ClientChoice): Promise<void> {
  const keyType = keyTypeFor(issuance.server.token_endpoint_auth_signing_alg_values_supported ?? []) ?? 'P-256';
  const change = update(registrations, nameOf(issuance), (held) => {
    const key = held?.key ?? (choice.signs ? generatePrivateKey(keyType) : undefined);
    return choice.clientId || key ? { ...choice, key } : undefined;
  });
  return records.commit([change]);
}

export async function clientFor(
  records: Records,
  issuance: Issuance,
): Promise<ClientIdentity & { registered: boolean }> {
  const { clientId, signs, key } = (await records.get(registrations, nameOf(issuance))) ?? {};
  if (!clientId) return { clientId: PUBLIC_CLIENT_ID, registered: false };
  return { clientId, clientKey: signs ? key : undefined, registered: true };
}
