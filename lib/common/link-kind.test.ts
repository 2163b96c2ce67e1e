import { expect, test } from 'vitest';
import { isAppLink, linkKindOf } from './link-kind.ts';

test.each([
  ['haip-vp://?client_id=a&request_uri=b', 'request'],
  ['eudi-openid4vp://verifier.example?client_id=a&request=eyJ', 'request'],
  ['mdoc-openid4vp://?request_uri=b', 'request'],
  ['new-wallet:?client_id=a&dcql_query=%7B', 'request'],
  ['openid-vc://?presentation_definition_uri=b', 'request'],
  ['openid4vp://', 'request'],
  ['haip-vci://?credential_offer_uri=b', 'offer'],
  ['openid4vp://?credential_offer=%7B', 'offer'],
  ['openid-credential-offer://', 'offer'],
  ['interaction:https://a.example/1', 'interaction'],
  ['web+interaction:https://a.example/1?iuv=1', 'interaction'],
  ['dccrequest://request?request=%7B', 'interaction'],
  ['mailto:a@example.com?subject=request_uri=b', undefined],
  ['bank-app://pay?client_id=a&request=42', undefined],
])('%s is a link of the kind %s', (link, kind) => {
  expect([isAppLink(new URL(link)), linkKindOf(new URL(link))]).toEqual([true, kind]);
});

test.each(['https://login.example/?request_uri=urn:a', 'javascript:a?request_uri=b'])('%s is left alone', (link) => {
  expect(isAppLink(new URL(link))).toBe(false);
});

test.each([
  ['https://a.example/1?b=2&iuv=1#c', 'interaction'],
  ['https://lcw.app/request.html?vc_request_url=https://a.example', 'interaction'],
  ['https://a.example/1?iuv=12', undefined],
  ['https://a.example/#?iuv=1', undefined],
  ['https://a.example/?request=%7B', undefined],
  ['javascript:a?iuv=1', undefined],
])('the address %s is of the kind %s', (link, kind) => {
  expect(linkKindOf(new URL(link))).toBe(kind);
});
