import { expect, test } from 'vitest';
import { createEuVerifier, pidQuery } from '../../../e2e/peers/eu-verifier.ts';
import { readLink } from './link.ts';
import { postResponse } from './transport.ts';
import { approve, contextFor, holder, ISSUER, SITE, VCT } from './wallet.fixture.ts';

const verifier = createEuVerifier(SITE);
const context = contextFor(verifier.handler);
const either = pidQuery(['given_name'], VCT);
const sdJwtAlone = { credentials: either.credentials.slice(1) };

test.each([
  ['haip-vp', 'x509_hash', 'get', either],
  ['eudi-openid4vp', 'x509_san_dns', 'post', sdJwtAlone],
  ['mdoc-openid4vp', 'x509_hash', 'post', either],
  ['openid4vp', 'pre-registered', 'post', sdJwtAlone],
])('%s, %s, %s: it receives one claim', async (scheme, prefix, method, dcql) => {
  const { id, link } = await verifier.createLink({ scheme, prefix, method, dcql });
  const request = await readLink(link, context);
  await postResponse(request.destination, await approve(request), context.http);
  const pid = [{ iss: ISSUER, vct: VCT, cnf: { jwk: holder.publicKey }, given_name: 'Jürgen' }];
  expect(verifier.outcome(id)).toEqual({ status: 'verified', encrypted: true, claims: { pid } });
});
