import { describe, expect, it } from 'vitest';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { decodeSdJwtVc } from './decode.ts';
import { digest, encode, refusedWith, unsigned } from './sd-jwt.fixture.ts';

const name = encode(['salt', 'name', 'Müller']);
const element = encode(['salt', 'DE']);
const hiding = (content, claims = {}) => unsigned({ _sd: [digest(encode(content))], ...claims }, [encode(content)]);

function chainOf(length) {
  const disclosures = [name];
  while (disclosures.length < length) disclosures.push(encode(['salt', 'a', { _sd: [digest(disclosures.at(-1))] }]));
  return unsigned({ _sd: [digest(disclosures.at(-1))] }, disclosures);
}

describe('decodeSdJwtVc', () => {
  it('puts disclosures in, keeps "Müller" intact and drops what stays hidden', () => {
    const claims = { _sd: ['decoy', digest(name)], lands: [{ '...': 'hidden' }, { '...': digest(element) }, 'FR'] };
    const { document } = decodeSdJwtVc(unsigned({ ...claims, _sd_alg: 'sha-256' }, [element, name]));
    expect(document).toEqual({ iss: expect.any(String), vct: 'card', name: 'Müller', lands: ['DE', 'FR'] });
  });

  it('reads the registered claims, under the older media type too', () => {
    const claims = { sub: 'me', iat: 1, nbf: 2, exp: 3, aka_vcts: ['older'], cnf: { kid: 'did:example:a#0' } };
    expect(decodeSdJwtVc(unsigned(claims, [], { typ: 'vc+sd-jwt' }))).toMatchObject({
      format: 'dc+sd-jwt',
      subject: 'me',
      types: ['card', 'older'],
      holderKey: 'did:example:a#0',
      validFrom: 2000,
      validUntil: 3000,
    });
  });

  it("takes a certificate's subject for the issuer where there is no iss", () => {
    const { x5c } = makeCertificate('Registry, Inc.');
    expect(decodeSdJwtVc(unsigned({ iss: undefined }, [], { x5c })).issuer).toBe('CN=Registry\\, Inc.');
  });

  it.each(['384', '512'])('reads digests in SHA-%s', (bits) => {
    const token = unsigned({ _sd: [digest(name, `sha${bits}`)], _sd_alg: `sha-${bits}` }, [name]);
    expect(decodeSdJwtVc(token).document.name).toBe('Müller');
  });

  it.each([
    ['sha3-256', 'sha3-256'],
    ['SHA3-512', 'sha3-512'],
    ['SHA-256', 'sha256'],
    ['sha256', 'sha256'],
  ])('reads digests under the name %s', (spelling, hash) => {
    const token = unsigned({ _sd: [digest(name, hash)], _sd_alg: spelling }, [name]);
    expect(decodeSdJwtVc(token).document.name).toBe('Müller');
  });

  const jwk = { kty: 'EC', crv: 'P-256', x: 'a', y: 'b' };
  it.each([jwk, { ...jwk, jwk }, { jwk: { ...jwk, kid: null, d: null } }])('reads the key in the cnf %j', (cnf) => {
    expect(decodeSdJwtVc(unsigned({ cnf })).holderKey).toEqual(jwk);
  });

  it.each(['__proto__', 'constructor'])('keeps a claim named %s a claim', (key) => {
    const { document } = decodeSdJwtVc(hiding(['salt', key, { exp: 1 }]));
    expect(Object.entries(document)).toContainEqual([key, { exp: 1 }]);
    expect(Object.getPrototypeOf(document)).toBe(Object.prototype);
  });

  const parent = encode(['salt', 'parent', { _sd: [digest(name)] }]);
  it.each([
    ['an element disclosure in an object', hiding(['salt', 'DE']), 'must be [salt, name, value]'],
    ['a name that is not text', hiding(['salt', 1, 2]), 'must be [salt, name, value]'],
    ['a disclosure of four', hiding(['salt', 'a', 1, 2]), 'must be [salt, name, value]'],
    ['a member disclosure in an array', unsigned({ a: [{ '...': digest(name) }] }, [name]), 'must be [salt, value]'],
    ['a disclosure that is no array', hiding({ 0: 'salt', length: 3 }), 'not an array'],
    ['a salt that is not text', hiding([1, 'a', 2]), 'starts with a salt'],
    ['the name _sd', hiding(['salt', '_sd', []]), 'reserved name'],
    ['the name ...', hiding(['salt', '...', 'a']), 'reserved name'],
    ['a claim that is already there', hiding(['salt', 'a', 1], { a: 2 }), 'repeats the claim'],
    ['a digest twice', unsigned({ _sd: [digest(name)], a: { _sd: [digest(name)] } }, [name]), 'more than once'],
    ['a decoy twice', unsigned({ _sd: ['a'], b: [{ '...': 'a' }] }), 'more than once'],
    ['a digest again in a disclosure', unsigned({ _sd: [digest(name), digest(parent)] }, [parent]), 'more than once'],
    ['a disclosure twice', unsigned({ _sd: [digest(name)] }, [name, name]), 'sent twice'],
    ['a disclosure that was not signed', unsigned({}, [name]), 'matches no digest'],
    ['a child without its parent', unsigned({ _sd: [digest(parent)] }, [name]), 'matches no digest'],
    ['_sd that is no array', unsigned({ _sd: 'a' }), 'not an array of digests'],
    ['a digest that is not text', unsigned({ a: [{ '...': 1 }] }), 'not text'],
    ['... beside another member', unsigned({ a: [{ '...': 'a', b: 1 }] }), 'name of a claim'],
    ['an empty disclosure', unsigned({}, ['']), 'not base64url'],
    ['a missing last ~', hiding(['salt', 'a', 1]).slice(0, -1), 'not followed by "~"'],
    ['a key-binding JWT', `${unsigned({})}a.b.c`, 'it is a presentation'],
    ['a weak hash', unsigned({ _sd_alg: 'sha-1' }), '"sha-1" is not supported'],
    ['another typ', unsigned({}, [], { typ: 'JWT' }), 'not "JWT"'],
    ['no vct', unsigned({ vct: undefined }), 'vct is missing'],
    ['no issuer', unsigned({ iss: undefined }), 'names no issuer'],
    ['an expiry that can be withheld', hiding(['salt', 'exp', 1]), 'exp must not be selectively'],
    ['a status with a hidden part', unsigned({ status: { _sd: [digest(name)] } }, [name]), 'status must not be'],
    ['an expiry in milliseconds', unsigned({ exp: 1_900_000_000_000 }), 'milliseconds'],
    ['a binding that is not understood', unsigned({ cnf: { jkt: 'a' } }), 'cnf holds neither'],
    ['a private key in cnf', unsigned({ cnf: { jwk: { kty: 'EC', d: 'a' } } }), 'private key'],
    ['disclosures nested too deep', chainOf(5000), 'more than 64 levels'],
    ['more than 2 MiB', unsigned({ a: 'a'.repeat(2 ** 21) }), 'larger than 2 MiB'],
  ])('refuses %s', (_, token, message) => {
    expect(() => decodeSdJwtVc(token)).toThrow(expect.objectContaining(refusedWith(message)));
  });
});
