import { createHash, generateKeyPairSync, randomBytes, randomUUID } from 'node:crypto';
import { Oauth2ResourceUnauthorizedError, Oauth2ServerErrorResponseError, setGlobalConfig } from '@openid4vc/oauth2';
import { Openid4vciIssuer } from '@openid4vc/openid4vci';
import { CompactEncrypt, compactDecrypt, decodeJwt, importJWK } from 'jose';
import { createAuthorizationServer, refuse, remember } from './openid-authorization-server.ts';
import { CONFIGURATIONS, createCredentialSigner, LOGO } from './openid-credentials.ts';

// An OpenID4VCI issuer that is its own authorization server. It uses none of this project's code.

// Browser tests serve it over plain HTTP on loopback.
setGlobalConfig({ allowInsecureUrls: true });

const LINKED = {
  ...CONFIGURATIONS.membership,
  format: 'ldp_vc',
  credential_definition: {
    '@context': ['https://www.w3.org/ns/credentials/v2'],
    type: ['VerifiableCredential', 'Membership'],
  },
};

function issueLinked(linkedData, { didUrl }) {
  const created = `${new Date().toISOString().slice(0, 10)}T00:00:00Z`;
  return linkedData.issue({ id: didUrl.split('#')[0], level: 'gold' }, {}, { proof: { created } });
}

/**
 * `url` is the issuer's identifier. The options:
 * - `dpop`: requires DPoP, with a nonce of its own at each of the two servers
 * - `pushed`: false to take no pushed requests
 * - `scopes`: false to be asked by `authorization_details`, and to answer with credential identifiers
 * - `deferrals`: how often it says "later" before it issues, and `interval`, the seconds it asks to wait
 * - `encrypted`: requires encrypted credential requests and responses
 * - `olderWellKnown`: serves its metadata only after its path
 * - `bindingMethods`: in place of each configuration's own
 * - `mdoc`: a result of `createMdocIssuer`, whose configurations it then offers too
 * - `linkedData`: an issuer of Data Integrity proofs, whose membership it then offers as `linked`
 * - `batchSize`: issues that many at once, dated by the day, and `amend(index)` gives claims to put into each
 */
export function createOpenidIssuer(url, options = {}) {
  const { dpop = false, pushed = true, scopes = true, deferrals = 0, interval = 1, encrypted = false } = options;
  const signer = createCredentialSigner(url);
  const decryption = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const callbacks = {
    hash: (data, algorithm) => createHash(algorithm.replace('-', '')).update(data).digest(),
    generateRandom: randomBytes,
    fetch: (input, init) => handle(new Request(input, init)),
    signJwt: async (_, { header, payload }) => ({ jwt: await signer.signJwt(header, payload), signerJwk: signer.jwk }),
    verifyJwt: signer.verifyJwt,
    encryptJwe: async ({ publicJwk, alg, enc }, text) => ({
      encryptionJwk: publicJwk,
      jwe: await new CompactEncrypt(Buffer.from(text))
        .setProtectedHeader({ alg, enc })
        .encrypt(await importJWK(publicJwk, alg)),
    }),
  };
  const issuer = new Openid4vciIssuer({ callbacks });
  const server = createAuthorizationServer(url, { callbacks, jwk: signer.jwk, dpop, pushed, scopes });
  const { serverMetadata, demandDpopNonce } = server;

  const required = { enc_values_supported: ['A128GCM'], encryption_required: true };
  const decryptionJwk = { ...decryption.publicKey.export({ format: 'jwk' }), kid: 'enc', alg: 'ECDH-ES' };
  const credentialIssuer = issuer.createCredentialIssuerMetadata({
    credential_issuer: url,
    credential_endpoint: `${url}/credential`,
    nonce_endpoint: `${url}/nonce`,
    deferred_credential_endpoint: `${url}/deferred`,
    ...(options.batchSize && { batch_credential_issuance: { batch_size: options.batchSize } }),
    display: [{ name: 'Example Registry', locale: 'en', logo: { uri: `${url}/logo.png` } }],
    credential_configurations_supported: Object.fromEntries(
      Object.entries({
        ...CONFIGURATIONS,
        ...options.mdoc?.configurations,
        ...(options.linkedData && { linked: LINKED }),
      }).map(([id, configuration]) => [
        id,
        {
          ...configuration,
          ...(scopes && { scope: id }),
          ...(options.bindingMethods && { cryptographic_binding_methods_supported: options.bindingMethods }),
        },
      ]),
    ),
    ...(encrypted && {
      credential_request_encryption: { ...required, jwks: { keys: [decryptionJwk] } },
      credential_response_encryption: { ...required, alg_values_supported: ['ECDH-ES'] },
    }),
  });
  const issuerMetadata = {
    originalDraftVersion: 'V1',
    credentialIssuer,
    authorizationServers: [serverMetadata],
    knownCredentialConfigurations: issuer.getKnownCredentialConfigurationsSupported(credentialIssuer),
  };

  const [offers, transactions, nonces] = [new Map(), new Map(), new Set()];

  async function readProtected(request) {
    const ids = await server.grantedTo(request);
    const body = await request.text();
    const json = encrypted ? Buffer.from((await compactDecrypt(body, decryption.privateKey)).plaintext) : body;
    return { ids, message: JSON.parse(json) };
  }

  async function deliver(transactionId, credentialResponseEncryption, create) {
    const transaction = transactions.get(transactionId);
    if (!transaction) throw refuse('invalid_transaction_id', 'Unknown transaction');
    const later = transaction.deferrals-- > 0;
    if (!later) transactions.delete(transactionId);
    const content = later ? { transactionId, interval } : { credentials: transaction.credentials };
    const [json, jwe] = Object.values(await create({ ...content, credentialResponseEncryption }));
    const status = later ? 202 : 200;
    return jwe
      ? new Response(jwe, { status, headers: { 'content-type': 'application/jwt' } })
      : Response.json(json, { status });
  }

  async function credential(request) {
    const { ids, message } = await readProtected(request);
    const parsed = issuer.parseCredentialRequest({ issuerMetadata, credentialRequest: message });
    const id = ids.find((granted) =>
      scopes ? parsed.credentialConfigurationId === granted : parsed.credentialIdentifier === `${granted}/1`,
    );
    if (!id) throw refuse('credential_request_denied', 'That credential was not granted');
    if (parsed.proofs.jwt.length > (options.batchSize ?? 1)) throw refuse('invalid_proof', 'Too many proofs');
    const { nonce } = decodeJwt(parsed.proofs.jwt[0]);
    if (!nonces.delete(nonce)) throw refuse('invalid_nonce', 'Unknown nonce');
    const credentials = parsed.proofs.jwt.map(async (jwt, index) => {
      const proof = await issuer.verifyCredentialRequestJwtProof({ issuerMetadata, jwt, expectedNonce: nonce });
      if (options.mdoc?.configurations[id]) return { credential: await options.mdoc.issue(proof.signer.publicJwk) };
      if (id === 'linked') return { credential: await issueLinked(options.linkedData, proof.signer) };
      const manner = { byTheDay: Boolean(options.batchSize), amended: options.amend?.(index) };
      return { credential: await signer.issue(id, proof.signer, manner) };
    });
    const transactionId = remember(transactions, { deferrals, credentials: await Promise.all(credentials) });
    return deliver(transactionId, parsed.credentialResponseEncryption, (content) =>
      issuer.createCredentialResponse({ ...content, credentialRequest: parsed }),
    );
  }

  async function deferred(request) {
    const { message } = await readProtected(request);
    const asked = issuer.parseDeferredCredentialRequest({
      issuerMetadata,
      deferredCredentialRequest: message,
    }).deferredCredentialRequest;
    return deliver(asked.transaction_id, asked.credential_response_encryption, (content) =>
      issuer.createDeferredCredentialResponse(content),
    );
  }

  function nonce() {
    const cNonce = randomUUID();
    nonces.add(cNonce);
    return Response.json(issuer.createNonceResponse({ cNonce }), { headers: { 'cache-control': 'no-store' } });
  }

  const base = new URL(url).pathname.replace(/\/$/, '');
  const wellKnown = (name) => (options.olderWellKnown ? `${base}/.well-known/${name}` : `/.well-known/${name}${base}`);
  const routes = new Map([
    [`GET ${wellKnown('openid-credential-issuer')}`, () => Response.json(credentialIssuer)],
    [`GET ${wellKnown('oauth-authorization-server')}`, () => Response.json(serverMetadata)],
    [`GET /.well-known/jwt-vc-issuer${base}`, () => Response.json({ issuer: url, jwks_uri: `${url}/jwks` })],
    [`GET ${base}/jwks`, () => Response.json({ keys: [signer.jwk] })],
    [`GET ${base}/logo.png`, () => new Response(LOGO, { headers: { 'content-type': 'image/png' } })],
    [`GET ${base}/offer`, (request) => Response.json(offers.get(request.url) ?? {})],
    [`GET ${base}/authorize`, server.authorize],
    [`POST ${base}/par`, (request) => demandDpopNonce(request, 'server') ?? server.push(request)],
    [`POST ${base}/token`, (request) => demandDpopNonce(request, 'server') ?? server.token(request)],
    [`POST ${base}/nonce`, nonce],
    [`POST ${base}/credential`, (request) => demandDpopNonce(request, 'resource') ?? credential(request)],
    [`POST ${base}/deferred`, (request) => demandDpopNonce(request, 'resource') ?? deferred(request)],
  ]);

  async function handle(request) {
    const route = routes.get(`${request.method} ${new URL(request.url).pathname}`);
    try {
      return route ? await route(request) : new Response('Not found', { status: 404 });
    } catch (error) {
      if (error instanceof Oauth2ServerErrorResponseError)
        return Response.json(error.errorResponse, { status: error.status });
      if (!(error instanceof Oauth2ResourceUnauthorizedError)) throw error;
      return new Response(null, { status: 401, headers: { 'www-authenticate': error.toHeaderValue() } });
    }
  }

  /** Gives the offer as a `link` and as an `object`. With `signIn`, it is for the authorization code flow. */
  async function createOffer({ ids = ['identity'], signIn = false, txCode = undefined, byReference = false } = {}) {
    const credentialOfferUri = byReference ? `${url}/offer?id=${randomUUID()}` : undefined;
    const { credentialOffer, credentialOfferObject } = await issuer.createCredentialOffer({
      issuerMetadata,
      credentialConfigurationIds: ids,
      credentialOfferUri,
      grants: server.createGrants({ ids, signIn, txCode }),
    });
    offers.set(credentialOfferUri, credentialOfferObject);
    return { link: credentialOffer, object: credentialOfferObject };
  }

  return { handle, createOffer, publicKey: signer.jwk, expireAccessTokens: server.expireAccessTokens };
}
