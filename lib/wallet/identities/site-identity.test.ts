import { createPrivateKey, createPublicKey, hkdfSync, pbkdf2Sync } from 'node:crypto';
import { expect, it } from 'vitest';
import { seedOf } from '../recovery/phrases.ts';
import { PHRASE } from '../wallet.fixture.ts';
import { deriveSiteIdentity } from './site-identity.ts';

// A stored format. If one of these changes, people lose their accounts.
const PINNED = [
  [
    'https://club.example',
    'jwk',
    0,
    'did:jwk:eyJjcnYiOiJFZDI1NTE5Iiwia3R5IjoiT0tQIiwieCI6ImJZMmRhMXVRV1ZYc2tmM21UQ2ZvWkRWVHV2N3YzN05UY2FLeVlVWDJOR1EifQ',
  ],
  [
    'https://club.example',
    'jwk',
    1,
    'did:jwk:eyJjcnYiOiJFZDI1NTE5Iiwia3R5IjoiT0tQIiwieCI6ImxROTlEbnlQa0xqMmFERVZ4Y0ZpeFpwck5LemRuRXB5bk5ObVZvUlZUNk0ifQ',
  ],
  ['https://club.example', 'key', 0, 'did:key:z6MkoLf5Pubh2yQsQLGmk6HqR2YHeu25obRrcP3VLAdxeNte'],
  [
    'http://localhost:8080',
    'jwk',
    0,
    'did:jwk:eyJjcnYiOiJFZDI1NTE5Iiwia3R5IjoiT0tQIiwieCI6ImpaQUVDeERaNzJDTFRKSDhaMnBPdXBDZ3QtcVNkXzBSVEpqQlNwUTZsX2cifQ',
  ],
];

it.each(PINNED)('derives the pinned identity for %s, did:%s, counter %i', async (origin, method, counter, did) => {
  expect(deriveSiteIdentity(await seedOf(PHRASE), { origin, method, counter }, 0).identity.did).toBe(did);
});

it("agrees with the documented steps, done in Node's own crypto", () => {
  const seed = pbkdf2Sync(PHRASE, 'mnemonic', 2048, 64, 'sha512');
  const secret = hkdfSync('sha256', seed, 'lanyard', 'site-identity/jwk/0/https://club.example', 32);
  const pkcs8 = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), Buffer.from(secret)]);
  const { x } = createPublicKey(createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' })).export({
    format: 'jwk',
  });
  const json = `{"crv":"Ed25519","kty":"OKP","x":"${x}"}`;
  expect(`did:jwk:${Buffer.from(json).toString('base64url')}`).toBe(PINNED[0][3]);
});

it('derives the pinned identity for a site that verifies only P-256', async () => {
  const path = { origin: 'https://club.example', method: 'key', counter: 0, curve: 'P-256' };
  expect(deriveSiteIdentity(await seedOf(PHRASE), path, 0).identity.did).toBe(
    'did:key:zDnaegfNr2KpBSGiwwbmi16WHxuV2mGVQJsPu9PTYYoBiJvEn',
  );
});
