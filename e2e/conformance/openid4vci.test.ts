import { describe, expect, it } from 'vitest';
import { startAuthorization } from '../../lib/exchange/openid4vci/authorization.ts';
import { readConfiguration } from '../../lib/exchange/openid4vci/configuration.ts';
import { prepareIssuance } from '../../lib/exchange/openid4vci/issuance.ts';
import { parseOffer } from '../../lib/exchange/openid4vci/offer.ts';
import { contextFor } from '../../lib/formats/sd-jwt/sd-jwt.fixture.ts';
import { readVector } from './vectors.ts';

// The examples of OpenID4VCI 1.0 that a wallet reads or writes. The OpenID Foundation publishes them.

const example = (name) => readVector('openid4vp', 'vci-1.0', `${name}.json`);

const ISSUER = 'https://credential-issuer.example.com';
const SERVER = 'https://server.example.com';

function prepare(metadata, ids) {
  const endpoints = { token_endpoint: `${SERVER}/token`, authorization_endpoint: `${SERVER}/authorize` };
  const context = contextFor({
    [`${ISSUER}/.well-known/openid-credential-issuer`]: metadata,
    [`${ISSUER}/.well-known/oauth-authorization-server`]: { issuer: ISSUER, ...endpoints },
    [`${SERVER}/.well-known/oauth-authorization-server`]: { issuer: SERVER, ...endpoints },
  });
  return prepareIssuance(
    { credential_issuer: ISSUER, credential_configuration_ids: ids },
    { ...context, locales: ['de', 'fr'] },
  );
}

describe('offers', () => {
  it.each(['by_reference', 'multiple_credentials', 'pre-authz_code'])('reads %s', (name) => {
    const offer = example(`credential_offer_${name}`);
    expect(parseOffer(offer).credential_offer).toMatchObject(offer);
  });
});

describe('metadata', () => {
  it.each([
    ['credential_metadata_ldp_vc', 'unsupportedBinding'],
    ['credential_metadata_jwt_vc_json', 'unsupportedBinding'],
  ])('refuses %s as it stands: %s', (name, reason) => {
    const metadata = example(name);
    const [id] = Object.keys(metadata.credential_configurations_supported);
    expect(() => readConfiguration(id, metadata, [])).toThrow(expect.objectContaining({ code: 'unsupported', reason }));
  });

  it.each(['credential_metadata_sd_jwt_vc', 'credential_issuer_metadata_sd_jwt_long'])(
    'notes that %s asks for a key attestation',
    (name) => {
      const metadata = example(name);
      const [id] = Object.keys(metadata.credential_configurations_supported);
      expect(readConfiguration(id, metadata, []).asksForKeyAttestation).toBe(true);
    },
  );

  it('reads the mdoc example', () => {
    const metadata = example('credential_metadata_mso_mdoc');
    const [id] = Object.keys(metadata.credential_configurations_supported);
    expect(readConfiguration(id, metadata, [])).toMatchObject({
      types: ['org.iso.18013.5.1.mDL'],
      binding: { method: 'jwk', keyType: 'P-256' },
    });
  });

  it('reads the JWT example once it binds to a real DID method', () => {
    const metadata = example('credential_metadata_jwt_vc_json');
    const id = 'UniversityDegreeCredential';
    metadata.credential_configurations_supported[id].cryptographic_binding_methods_supported = ['did:key'];
    expect(readConfiguration(id, metadata, [])).toMatchObject({
      types: ['VerifiableCredential', id],
      scope: 'UniversityDegree',
      binding: { method: 'did:key', keyType: 'P-256' },
      display: { name: 'University Credential', colours: { background: '#12107c', text: '#ffffff' } },
    });
  });

  it('reads the long example', async () => {
    const metadata = example('credential_issuer_metadata_sd_jwt_long');
    const id = 'SD_JWT_VC_example_in_OpenID4VCI';
    const { credentials, encryption, server } = await prepare(metadata, [id]);
    expect(server.issuer).toBe(SERVER);
    expect(encryption).toMatchObject({ request: { key: { kid: 'ac' }, enc: 'A128GCM' }, response: { enc: 'A128GCM' } });
    expect(credentials[0].display).toMatchObject({ name: 'IdentityCredential', issuerName: 'Example Université' });
    expect(credentials[0].display.claimLabels[0]).toEqual({
      path: ['given_name'],
      name: 'Vorname',
      language: 'de',
      names: { en: 'Given Name', de: 'Vorname' },
    });
  });
});

describe('authorization details', () => {
  it.each(['', '_with_as', '_multiple_credentials', '_sd_jwt_vc'])('writes authorization_details%s', async (suffix) => {
    // The wallet always asks for the whole credential, so it never writes the optional `claims`.
    const details = example(`authorization_details${suffix}`).map(({ claims: _, ...detail }) => detail);
    const ids = details.map((detail) => detail.credential_configuration_id);
    const metadata = {
      credential_issuer: ISSUER,
      credential_endpoint: `${ISSUER}/credential`,
      authorization_servers: details[0].locations && [SERVER],
      credential_configurations_supported: Object.fromEntries(ids.map((id) => [id, { format: 'dc+sd-jwt' }])),
    };
    const client = { clientId: 'lanyard', redirectUri: 'https://wallet.example.org/' };
    const { url } = await startAuthorization(await prepare(metadata, ids), client, contextFor());
    expect(JSON.parse(new URL(url).searchParams.get('authorization_details'))).toEqual(details);
  });
});
