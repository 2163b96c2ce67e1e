import { createHash, ECDH, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { base58 } from '@scure/base';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { compactVerify, importJWK, SignJWT } from 'jose';

// What the OpenID4VCI test issuer issues, and its key. It uses none of this project's code.

export const IDENTITY_TYPE = 'https://credentials.example.com/identity_card';

/** Each of them is selectively disclosable, and so is each member of the address. */
export const IDENTITY_CLAIMS = {
  given_name: 'Erika',
  family_name: 'Müller',
  birthdate: '1984-01-26',
  address: { locality: 'Köln', country: 'DE' },
  age_over_18: true,
};

/** One pixel. */
export const LOGO = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const proof_types_supported = { jwt: { proof_signing_alg_values_supported: ['ES256'] } };
const MEMBERSHIP_TYPE = ['VerifiableCredential', 'MembershipCredential'];

export const CONFIGURATIONS = {
  identity: {
    format: 'dc+sd-jwt',
    vct: IDENTITY_TYPE,
    cryptographic_binding_methods_supported: ['jwk'],
    proof_types_supported,
    credential_metadata: {
      display: [
        { name: 'Identity card', locale: 'en-US', background_color: '#12107c', text_color: '#FFFFFF' },
        { name: 'Personalausweis', locale: 'de-DE', background_color: '#12107c', text_color: '#FFFFFF' },
      ],
      claims: [{ path: ['age_over_18'], display: [{ name: 'Over 18', locale: 'en-US' }] }],
    },
  },
  membership: {
    format: 'jwt_vc_json',
    credential_definition: { type: MEMBERSHIP_TYPE },
    cryptographic_binding_methods_supported: ['did:jwk', 'did:key'],
    proof_types_supported,
    credential_metadata: { display: [{ name: 'Membership' }] },
  },
};

/** For did:jwk, and for did:key on P-256. */
function keyOfDid(didUrl) {
  const [, method, id] = didUrl.split(/[:#]/);
  if (method === 'jwk') return JSON.parse(Buffer.from(id, 'base64url'));
  const point = ECDH.convertKey(base58.decode(id.slice(1)).subarray(2), 'prime256v1');
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'));
  return { kty: 'EC', crv: 'P-256', x, y };
}

export function createCredentialSigner(issuer) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const jwk = { ...publicKey.export({ format: 'jwk' }), kid: 'signing' };
  const did = `did:jwk:${Buffer.from(JSON.stringify(jwk)).toString('base64url')}`;
  const signJwt = (header, payload) => new SignJWT(payload).setProtectedHeader(header).sign(privateKey);
  const sdJwt = new SDJwtVcInstance({
    signAlg: 'ES256',
    signer: (text) =>
      sign('sha256', Buffer.from(text), { key: privateKey, dsaEncoding: 'ieee-p1363' }).toString('base64url'),
    hashAlg: 'sha-256',
    hasher: (text) => createHash('sha256').update(text).digest(),
    saltGenerator: () => randomBytes(16).toString('base64url'),
  });

  async function verifyJwt(signer, { compact }) {
    const signerJwk = signer.method === 'did' ? keyOfDid(signer.didUrl) : signer.publicJwk;
    await compactVerify(compact, await importJWK(signerJwk, signer.alg));
    return { verified: true, signerJwk };
  }

  /** `holder` is the signer of a key proof. */
  function issue(configurationId, holder, { byTheDay = false, amended = {} } = {}) {
    const unit = byTheDay ? 86_400 : 1;
    const iat = Math.floor(Date.now() / 1000 / unit) * unit;
    const times = { iat, exp: iat + 365 * 24 * 3600 };
    if (configurationId === 'membership') {
      const vc = {
        '@context': ['https://www.w3.org/2018/credentials/v1'],
        type: MEMBERSHIP_TYPE,
        credentialSubject: { level: 'gold', ...amended },
      };
      const sub = holder.didUrl.split('#')[0];
      return signJwt({ alg: 'ES256', typ: 'JWT', kid: `${did}#0` }, { iss: did, sub, nbf: iat, ...times, vc });
    }
    const cnf = holder.method === 'did' ? { kid: holder.didUrl } : { jwk: holder.publicJwk };
    return sdJwt.issue(
      { iss: issuer, vct: IDENTITY_TYPE, ...times, cnf, ...IDENTITY_CLAIMS, ...amended },
      { _sd: Object.keys(IDENTITY_CLAIMS), _sd_decoy: 2, address: { _sd: Object.keys(IDENTITY_CLAIMS.address) } },
      { header: { kid: jwk.kid } },
    );
  }

  return { jwk, signJwt, verifyJwt, issue };
}
