import { EventEmitter } from 'node:events';
import { createServer } from 'node:http';
import { Agent, InjectionSymbols, Kms, X509Module, X509Service } from '@credo-ts/core';
import { OpenId4VcModule } from '@credo-ts/openid4vc';
import express from 'express';
import { listen } from '../../../demo/serve.ts';
import { IDENTITY_CLAIMS, IDENTITY_TYPE } from '../openid-credentials.ts';
import { memoryKeys } from './memory-keys.ts';
import { memoryStorage } from './memory-storage.ts';

// A whole Credo agent, issuer and verifier. Only its database and its key store are written here.

const IDENTITY_CARD = {
  format: 'dc+sd-jwt',
  vct: IDENTITY_TYPE,
  scope: 'identity',
  cryptographic_binding_methods_supported: ['jwk', 'did:key'],
  credential_signing_alg_values_supported: ['ES256'],
  proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } },
};

async function selfSignedCertificate(agent, host: string) {
  const { publicJwk } = await agent.kms.createKey({ type: { kty: 'EC', crv: 'P-256' } });
  const day = 86_400_000;
  return X509Service.createCertificate(agent.context, {
    authorityKey: Kms.PublicJwk.fromPublicJwk(publicJwk),
    issuer: { commonName: 'Example Registry', countryName: 'DE' },
    validity: { notBefore: new Date(Date.now() - day), notAfter: new Date(Date.now() + 365 * day) },
    extensions: { subjectAlternativeName: { name: [{ type: 'dns', value: host }] } },
  });
}

/** Answers for `origin` through `handle`. */
export async function startCredo(origin: string) {
  const app = express();
  const listening = await listen(createServer(app), 0);
  const handle = async (request: Request): Promise<Response> => {
    const { method, headers, url } = request;
    const body = method === 'POST' ? await request.arrayBuffer() : undefined;
    const local = url.replace(origin, `http://127.0.0.1:${listening.port}`);
    return fetch(local, { method, headers, body, redirect: 'manual' });
  };
  const issueIdentityCards = ({ holderBinding, credentialConfiguration }) => ({
    type: 'credentials',
    format: 'dc+sd-jwt',
    credentials: holderBinding.keys.map((holder) => ({
      holder,
      headerType: credentialConfiguration.format,
      issuer: { method: 'x5c', x5c: [certificate], issuer: origin },
      payload: { vct: IDENTITY_TYPE, ...IDENTITY_CLAIMS },
      disclosureFrame: { _sd: Object.keys(IDENTITY_CLAIMS) },
    })),
  });
  const agent = new Agent({
    config: { autoUpdateStorageOnStartup: true },
    dependencies: {
      FileSystem: class {},
      EventEmitterClass: EventEmitter,
      fetch: (url, init) => handle(new Request(url, init)),
    },
    modules: {
      storage: { register: (manager) => manager.registerInstance(InjectionSymbols.StorageService, memoryStorage()) },
      kms: new Kms.KeyManagementModule({ backends: [memoryKeys()] }),
      x509: new X509Module({ getTrustedCertificatesForVerification: () => [certificate.toString('pem')] }),
      openid4vc: new OpenId4VcModule({
        app,
        issuer: { baseUrl: `${origin}/issuer`, credentialRequestToCredentialMapper: issueIdentityCards },
        verifier: { baseUrl: `${origin}/verifier` },
      }),
    },
  });
  await agent.initialize();
  const certificate = await selfSignedCertificate(agent, new URL(origin).hostname);
  const { issuer, verifier } = agent.openid4vc;
  const { issuerId } = await issuer.createIssuer({
    dpopSigningAlgValuesSupported: ['ES256'],
    credentialConfigurationsSupported: { identity: IDENTITY_CARD, older: { ...IDENTITY_CARD, format: 'vc+sd-jwt' } },
  });
  const { verifierId } = await verifier.createVerifier();

  return {
    handle,
    /** An offer's link and its transaction code. The oldest drafts know the card by its older format. */
    async offer(version: string, options: object): Promise<{ link: string; code: string }> {
      const credentialConfigurationIds = [version === 'v1.draft11-14' ? 'older' : 'identity'];
      const offer = { issuerId, version, credentialConfigurationIds, ...options };
      const { credentialOffer, issuanceSession } = await issuer.createCredentialOffer(offer);
      return { link: credentialOffer, code: issuanceSession.userPin };
    },
    /** `signedAs` is a client id prefix. */
    request: ({ signedAs, ...options }) =>
      verifier.createAuthorizationRequest({
        verifierId,
        requestSigner: signedAs ? { method: 'x5c', x5c: [certificate], clientIdPrefix: signedAs } : { method: 'none' },
        ...options,
      }),
    receive: (verificationSessionId: string, authorizationResponse: object) =>
      verifier.verifyAuthorizationResponse({ verificationSessionId, authorizationResponse, origin }),
    /** The claims of each presentation. Rejects unless Credo has verified the answer. */
    async verifiedClaims(sessionId: string): Promise<object[]> {
      const { dcql, presentationExchange } = await verifier.getVerifiedAuthorizationResponse(sessionId);
      const presentations = presentationExchange?.presentations ?? Object.values(dcql.presentations).flat();
      return presentations.map(({ prettyClaims }) => prettyClaims);
    },
    async close(): Promise<void> {
      await listening.close();
      await agent.shutdown();
    },
  };
}
