import { expect, it } from 'vitest';
import { publishedKeys } from '../credentials/issuer-metadata.ts';
import { contextFor } from '../formats/sd-jwt/sd-jwt.fixture.ts';
import { fetchIssuerMetadata } from './openid4vci/metadata.ts';
import { readOffer } from './openid4vci/offer.ts';
import { readLink } from './openid4vp/link.ts';

// A site chooses these addresses and gets the error, but could not read their answers itself.

const host = 'https://intranet.example.com';
const body = { error: 'PRIVATE', error_description: 'PRIVATE', issuer: 'PRIVATE', credential_issuer: 'PRIVATE' };
const answering = (status) => contextFor(() => Response.json(body, { status }));

it.each([
  ['an offer', 403, ({ http }) => readOffer({ credential_offer_uri: host }, http), 'answered 403'],
  ["an issuer's metadata", 500, ({ http }) => fetchIssuerMetadata(host, http), 'answered 500'],
  ["an issuer's metadata", 200, ({ http }) => fetchIssuerMetadata(host, http), 'another issuer'],
  ["an issuer's keys", 200, (context) => publishedKeys(host, context), 'another issuer'],
])('the failed download of %s (%i) quotes nothing of the answer', async (_, status, download, cause) => {
  const { message } = await download(answering(status)).catch((error) => error);
  expect(message).toContain(cause);
  expect(message).not.toContain('PRIVATE');
});

it('the answer to presentation_definition_uri is shown to the person, and not sent to the verifier', async () => {
  const query = new URLSearchParams({
    client_id: 'redirect_uri:https://shop.example.org/answer',
    response_type: 'vp_token',
    response_mode: 'direct_post',
    nonce: 'n-1',
    presentation_definition_uri: host,
  });
  const { message, refusal } = await readLink(`openid4vp://?${query}`, answering(403)).catch((error) => error);
  expect(message).toContain('PRIVATE');
  expect(refusal.error).toBe('invalid_request');
  expect(JSON.stringify(refusal)).not.toContain('PRIVATE');
});
