import { EmbeddedJWK, exportJWK, jwtVerify } from 'jose';
import * as v from 'valibot';
import type { CertifiedKey } from './certificate.ts';
import { type Driver, LICENCE, OFFICE, signLicence } from './licence.ts';
import type { Handler } from './serve.ts';
import { Challenges, page, Refusal, readBody } from './site.ts';

const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';

const name = v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(60));
const driverSchema = v.object({ givenName: name, familyName: name, birthdate: v.pipe(v.string(), v.isoDate()) });
const credentialSchema = v.object({ proofs: v.object({ jwt: v.strictTuple([v.string()]) }) });

const configuration = {
  format: 'mso_mdoc',
  doctype: LICENCE,
  cryptographic_binding_methods_supported: ['cose_key'],
  proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } },
  credential_metadata: { display: [{ name: 'Driving licence', locale: 'en' }] },
};

/** The routes of the least OpenID4VCI issuer: an offer with a code, a token for the code, and a licence for the token. */
export function licenceOffice(origin: string, key: CertifiedKey): Record<string, Handler> {
  const [codes, tokens, nonces] = [new Challenges<Driver>(), new Challenges<Driver>(), new Challenges()];

  async function deviceKeyIn(proof: string): Promise<object> {
    const expected = { typ: 'openid4vci-proof+jwt', audience: origin, algorithms: ['ES256'] };
    const verified = await jwtVerify(proof, EmbeddedJWK, expected).catch(() => undefined);
    if (!verified) throw new Refusal('invalid_proof');
    nonces.spend(String(verified.payload.nonce));
    return exportJWK(verified.key);
  }

  return {
    ...page('/licence', { name: 'licence', title: OFFICE, look: 'club' }),

    'POST /licence/offer': async (request) => {
      const code = codes.issue(await readBody(request, driverSchema));
      const grants = { [PRE_AUTHORIZED]: { 'pre-authorized_code': code } };
      return Response.json({ credential_issuer: origin, credential_configuration_ids: ['licence'], grants });
    },

    'GET /.well-known/openid-credential-issuer': () =>
      Response.json({
        credential_issuer: origin,
        credential_endpoint: `${origin}/licence/credential`,
        nonce_endpoint: `${origin}/licence/nonce`,
        display: [{ name: OFFICE, locale: 'en' }],
        credential_configurations_supported: { licence: configuration },
      }),

    'GET /.well-known/oauth-authorization-server': () =>
      Response.json({
        issuer: origin,
        token_endpoint: `${origin}/licence/token`,
        grant_types_supported: [PRE_AUTHORIZED],
        'pre-authorized_grant_anonymous_access_supported': true,
      }),

    'POST /licence/token': async (request) => {
      const driver = codes.spend(new URLSearchParams(await request.text()).get('pre-authorized_code') ?? '');
      return Response.json({ access_token: tokens.issue(driver), token_type: 'Bearer' });
    },

    'POST /licence/nonce': () => Response.json({ c_nonce: nonces.issue() }),

    'POST /licence/credential': async (request) => {
      const { proofs } = await readBody(request, credentialSchema);
      const driver = tokens.spend(request.headers.get('authorization')?.replace('Bearer ', '') ?? '');
      const credential = await signLicence(driver, await deviceKeyIn(proofs.jwt[0]), key);
      return Response.json({ credentials: [{ credential }] });
    },
  };
}
