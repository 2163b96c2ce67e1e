import { expect, it } from 'vitest';
import { homeOf } from './home.ts';

const DECOY = `${'a'.repeat(500)}.login.bank.example`;

it.each([
  ['did:web:bank.example', 'https://bank.example', ''],
  ['did:web:bank.example%3A8443#key', 'https://bank.example:8443', ''],
  [`did:web:other.example:${DECOY}`, 'https://other.example', `/${DECOY}`],
  ['did:webvh:bank.example:other.example:a:b', 'https://other.example', '/a/b'],
  [`https://other.example/${DECOY}/`, 'https://other.example', `/${DECOY}`],
  ['https://bank.example@other.example', 'https://other.example', ''],
  ['https://\u0430pple.example/', 'https://xn--pple-43d.example', ''],
])('finds the host of name %#', (name, origin, account) => {
  expect(homeOf(name)).toEqual({ origin, account });
});

it.each(['did:key:z6Mk', 'did:web:bank.example%40other.example', 'CN=bank.example', 'https://'])(
  'finds no host in %s',
  (name) => {
    expect(homeOf(name)).toBeUndefined();
  },
);
