import { createCredential, signCredential } from '../../credentials/issue.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { KeyManager } from '../../crypto/key-manager.ts';
import { BearerDid } from '../../dids/bearer-did.ts';
import { didKeyDocument, didKeyOf } from '../../dids/methods/key.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { decodeCredential } from '../../formats/table.ts';
import { defaultAnswers } from '../rules.ts';
import { parseDefinition } from './definition.ts';
import { matchDefinition } from './match.ts';
import { presentAnswers } from './present.ts';

async function createDid() {
  const keyManager = new KeyManager();
  const keyUri = await keyManager.generateKey({ algorithm: 'Ed25519' });
  const uri = didKeyOf(await keyManager.getPublicKey({ keyUri }));
  return new BearerDid({ uri, document: didKeyDocument(uri), keyManager });
}

export async function createDidWithTwoKeys() {
  const [id, keyManager] = ['did:example:ada', new KeyManager()];
  const newKey = async () =>
    keyManager.getPublicKey({ keyUri: await keyManager.generateKey({ algorithm: 'Ed25519' }) });
  const keys = [await newKey(), await newKey()];
  const authentication = keys.map((publicKeyJwk, index) => ({
    id: `${id}#${index}`,
    type: 'JsonWebKey',
    controller: id,
    publicKeyJwk,
  }));
  return { did: new BearerDid({ uri: id, document: { id, authentication }, keyManager }), keys };
}

export const [issuer, holder, other] = await Promise.all([createDid(), createDid(), createDid()]);
export const binding = { audience: 'https://shop.example', challenge: 'challenge-1' };

export async function issue(claims, options = {}) {
  const json = createCredential({ issuer: issuer.uri, subject: holder.uri, type: 'Member', claims, ...options });
  return decodeCredential(await signCredential(json, issuer));
}

export async function issueSdJwt(claims, options = {}) {
  const [signer, { publicKey: holderKey }] = [await issuer.getSigner(), await holder.getSigner()];
  return decodeCredential(await issueSdJwtVc({ issuer: issuer.uri, signer, vct: 'Id', claims, holderKey, ...options }));
}

/** A credential for the holder, with the members as they are given. */
export async function issueAs(format, by, members) {
  const signer = await by.getSigner();
  if (format === 'dc+sd-jwt') return issueSdJwt(members, { issuer: by.uri, signer });
  const dataModel = format === 'jwt_vc' ? '1.1' : '2.0';
  const document = { ...createCredential({ issuer: by.uri, type: 'Member', claims: { a: 1 }, dataModel }), ...members };
  const payload = { iss: by.uri, sub: holder.uri, ...(format === 'jwt_vc' ? { vc: document } : document) };
  return decodeCredential(await signJwt(payload, signer, { typ: format === 'jwt_vc' ? 'JWT' : format }));
}

export const field = (path, filter, more) => ({ path: [path], filter, ...more });
export const descriptor = (id, fields, constraints, more) => ({ id, constraints: { fields, ...constraints }, ...more });
export const definitionOf = (descriptors, more) => ({ id: 'definition', input_descriptors: descriptors, ...more });
/** In both spellings, since the peers match a JWT only under `$.vc`. */
export const asksFor = (...names) =>
  definitionOf(
    names.map((name) =>
      descriptor(name, [{ path: [`$.credentialSubject.${name}`, `$.vc.credentialSubject.${name}`] }]),
    ),
  );

/** What the wallet sends when the person takes the default. */
export function respond(json, credentials, options = {}) {
  const definition = parseDefinition(json);
  return presentAnswers({
    definition,
    answers: defaultAnswers(matchDefinition(definition, credentials)),
    holderOf: async ({ subject }) => (subject === other.uri ? other : holder),
    now: Date.now,
    ...binding,
    ...options,
  });
}

/** One credential for each descriptor, whether it matches or not. An SD-JWT discloses all, unless told what. */
export function respondWith(json, credentials, disclosures = []) {
  const answers = credentials.map((credential, index) => ({
    queryId: json.input_descriptors[index].id,
    credential,
    disclose: disclosures[index] ?? Object.keys(credential.document).map((name) => [name]),
  }));
  return respond(json, [], { answers });
}
