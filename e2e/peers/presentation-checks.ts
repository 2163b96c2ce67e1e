// What a verifier does with presentations, by @sd-jwt/sd-jwt-vc, dcql and jose, and by none of Lanyard's code.
import { createHash, X509Certificate } from 'node:crypto';
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc';
import { DcqlPresentationResult, DcqlQuery } from 'dcql';
import * as jose from 'jose';

/** The issuer's public JWK. */
export type IssuerKey = (header: object, payload: object) => object | Promise<object>;

const hasher = (data, algorithm) => createHash(algorithm.replace('-', '')).update(Buffer.from(data)).digest();

function keyOfDidJwk(didUrl: string) {
  if (!didUrl.startsWith('did:jwk:')) throw new Error(`Only did:jwk is resolved here, not ${didUrl}`);
  return JSON.parse(Buffer.from(didUrl.slice('did:jwk:'.length).split('#')[0], 'base64url').toString());
}

const keyInToken = (header, payload) =>
  header.x5c
    ? new X509Certificate(Buffer.from(header.x5c[0], 'base64')).publicKey.export({ format: 'jwk' })
    : keyOfDidJwk(payload.iss);

const verifyWith = async (token, jwk, options = {}) =>
  (await jose.jwtVerify(token, await jose.importJWK(jwk, jose.decodeProtectedHeader(token).alg), options)).payload;

/** Unless `issuerKey` is given, the key is taken from `x5c` or a did:jwk `iss`. */
export function presentationChecks(issuerKey: IssuerKey = keyInToken) {
  async function verifySdJwt(token, binding) {
    const signedBy = async (data, signature, jwk) => Boolean(await verifyWith(`${data}.${signature}`, jwk));
    const issuerJwt = token.split('~')[0];
    const key = await issuerKey(jose.decodeProtectedHeader(issuerJwt), jose.decodeJwt(issuerJwt));
    const { payload } = await new SDJwtVcInstance({
      hasher,
      verifier: (data, signature) => signedBy(data, signature, key),
      kbVerifier: (data, signature, { cnf }) => signedBy(data, signature, cnf.jwk ?? keyOfDidJwk(cnf.kid)),
    }).verify(token, { keyBindingNonce: binding?.nonce, expectedKeyBindingAudience: binding?.audience });
    return { claims: payload, vct: payload.vct };
  }

  async function verifyJwtVc(token, binding) {
    let [credential, holder] = [token, undefined];
    if (binding) {
      const presentation = await verifyWith(token, keyOfDidJwk(jose.decodeJwt(token).iss), binding);
      if (presentation.nonce !== binding.nonce) throw new Error('The presentation has the wrong nonce');
      [credential, holder] = [presentation.vp.verifiableCredential[binding.index ?? 0], presentation.iss];
    }
    const key = await issuerKey(jose.decodeProtectedHeader(credential), jose.decodeJwt(credential));
    const { vc } = await verifyWith(credential, key, { subject: holder });
    return { claims: vc, type: vc.type };
  }

  async function verifyDcql({ query, presentations }, binding) {
    const dcqlQuery = DcqlQuery.parse(query);
    const verified = {};
    for (const [id, tokens] of Object.entries(presentations)) {
      const { format, require_cryptographic_holder_binding: bound } = dcqlQuery.credentials.find((q) => q.id === id);
      const verify = format === 'jwt_vc_json' ? verifyJwtVc : verifySdJwt;
      const results = await Promise.all(tokens.map((token) => verify(token, bound ? binding : undefined)));
      verified[id] = results.map((each) => ({
        ...each,
        credential_format: format,
        cryptographic_holder_binding: bound,
      }));
    }
    if (!DcqlPresentationResult.fromDcqlPresentation(verified, { dcqlQuery }).can_be_satisfied) {
      throw new Error('The presentations do not meet the query');
    }
    return Object.fromEntries(Object.entries(verified).map(([id, all]) => [id, all.map(({ claims }) => claims)]));
  }

  /** Follows the submission to each token and verifies it. The definition's filters are left to the test. */
  async function verifySubmission({ presentationSubmission }, vpToken, binding) {
    const claims = {};
    const indexIn = (path) => /\[(\d+)\]$/.exec(path)?.[1];
    for (const { id, path, format, path_nested } of presentationSubmission.descriptor_map) {
      if (Array.isArray(vpToken) === (path === '$')) throw new Error(`${path} does not lead to a presentation`);
      const token = path === '$' ? vpToken : vpToken[indexIn(path)];
      const verified = format.endsWith('sd-jwt')
        ? await verifySdJwt(token, binding)
        : await verifyJwtVc(token, { ...binding, index: indexIn(path_nested.path) });
      claims[id] = [...(claims[id] ?? []), verified.claims];
    }
    return claims;
  }

  return { verifyDcql, verifySubmission };
}
