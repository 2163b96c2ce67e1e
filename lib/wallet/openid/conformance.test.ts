import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { DENIED } from '../requests/outcome.ts';
import { ask, CLAIMS, FORMATS, world } from './conformance.fixture.ts';
import { VERIFIER } from './openid.fixture.ts';
import { takeVisits } from './visits.ts';

// The situations of the OpenID Foundation's test plans for a wallet, OpenID4VP 1.0 and HAIP. docs/standards.md says
// where the wallet differs from what those plans expect.

const SIGNING = ['x509_hash', 'x509_san_dns', 'decentralized_identifier', 'pre-registered'];
const BY_LINK = ['direct_post', 'direct_post.jwt'];
const BY_BROWSER = ['dc_api', 'dc_api.jwt'];

const ways = (modes, methods, prefixes) =>
  modes.flatMap((mode) => methods.flatMap((method) => prefixes.map((prefix) => ({ mode, method, prefix }))));

const WAYS = [
  ...ways(BY_LINK, ['query', 'unsigned'], ['redirect_uri', 'pre-registered']),
  ...ways(BY_LINK, ['signed'], SIGNING),
  ...ways(BY_BROWSER, ['unsigned'], ['web-origin']),
  ...ways(BY_BROWSER, ['signed', 'multisigned'], SIGNING),
];
const ALL = Object.keys(FORMATS).flatMap((format) => WAYS.map((way) => ({ format, ...way })));
const HAIP = ALL.filter(({ mode, prefix }) => mode.endsWith('.jwt') && ['x509_hash', 'web-origin'].includes(prefix));
/** The plainest of each kind. */
const PLAIN = ALL.filter(
  ({ mode, prefix }) => !mode.endsWith('.jwt') && ['redirect_uri', 'web-origin'].includes(prefix),
);
const SOME = [...HAIP, ...PLAIN];

const isLink = ({ mode }) => BY_LINK.includes(mode);
const isSigned = ({ method }) => method === 'signed' || method === 'multisigned';
const each = (variants, test) => it.each(variants)('$format, $mode, $method, $prefix', test);

/** Presses Share, and holds the answer to all that a verifier checks. */
async function expectAnswer(variant, twist = {}, claims = CLAIMS) {
  const asked = await ask(variant, twist);
  const { id, view, parameters } = asked;
  expect(view.problem).toBeUndefined();
  await world.queue.approve(id, { selections: view.sharing.defaults, attempts: view.attempts });
  const response = await asked.response();
  expect(response).toEqual({ vp_token: { card: [expect.any(String)] }, state: parameters.state });
  const [query] = parameters.dcql_query.credentials;
  expect((await FORMATS[variant.format].check(response.vp_token.card[0], asked, query)).sort()).toEqual(claims);
  return asked;
}

afterEach(() => world.queue.denyAll());

const unanswered = [];
// An error response is sent after the request has ended, so its absence shows only later.
afterAll(() => expect(unanswered.flatMap(({ posts }) => posts)).toEqual([]));

/** The person is told why, Share does nothing, and the verifier hears `error`, if anything, once they close the prompt. */
async function expectRefusal(variant, twist, problem, error) {
  const asked = await ask(variant, twist);
  expect(asked.view.problem?.message).toMatch(problem);
  await world.queue.approve(asked.id, { selections: [], attempts: 0 });
  expect([(await world.queue.prompts()).length, asked.posts]).toEqual([1, []]);
  await world.queue.deny(asked.id);
  if (!error) return void unanswered.push(asked);
  const { error_description: _, ...response } = await asked.response();
  expect(response).toEqual({ error, state: asked.parameters.state });
}

const withUnheldCard =
  (required) =>
  ({ dcql_query: query }, { format }) => {
    query.credentials.push({ id: 'unheld', format, meta: FORMATS[format].metaFor('com.example.unheld') });
    query.credential_sets = [{ options: [['card']] }, { options: [['unheld']], required }];
  };

describe('a request with no state is answered', () => {
  each(ALL, (variant) => expectAnswer(variant, { change: (request) => delete request.state }));
});

describe('what must be ignored or may be left out changes nothing, and a redirect is opened', () => {
  function change(request, variant) {
    Object.assign(request, { nonce: 'n'.repeat(43), iss: 'https://other.example', unheard_of: 'value' });
    delete request.client_metadata.jwks?.keys[0].use;
    if (variant.prefix === 'redirect_uri') delete request.response_uri;
    if (isLink(variant)) request.state = 's'.repeat(64);
    else if (!isSigned(variant)) Object.assign(request, { client_id: 'unheard_of:a', expected_origins: [VERIFIER] });
  }
  each(SOME, async (variant) => {
    const url = `${VERIFIER}/done#code`;
    await expectAnswer(variant, { change, reply: { redirect_uri: url } });
    expect(await takeVisits(world.wallet)).toEqual(isLink(variant) ? [{ url }] : []);
  });
});

describe('a request is fetched by a post', () => {
  each(
    SOME.filter((variant) => isLink(variant) && variant.method !== 'query'),
    async (variant) => {
      const { fetches } = await expectAnswer(variant, { inLink: { request_uri_method: 'post' } });
      const headers = {
        accept: 'application/oauth-authz-req+jwt',
        'content-type': 'application/x-www-form-urlencoded',
      };
      const form = { wallet_metadata: expect.stringMatching(/^\{/), wallet_nonce: expect.any(String) };
      expect(fetches).toEqual([{ method: 'POST', headers, form }]);
    },
  );
});

describe('keys of unknown kinds are passed over', () => {
  const unknown = [
    { kty: 'AKP', alg: 'ML-KEM-0', kid: 'lattice', use: 'enc', pub: 'AAAA' },
    { kty: 'unheard-of', alg: 'unheard-of', kid: 'other', use: 'enc' },
  ];
  each(HAIP, (variant) =>
    expectAnswer(variant, { change: (one) => one.client_metadata.jwks.keys.unshift(...unknown) }),
  );
});

describe('fewer claims are asked for, and fewer sent', () => {
  const change = (request) => request.dcql_query.credentials[0].claims.pop();
  each(SOME, (variant) => expectAnswer(variant, { change }, CLAIMS.slice(0, -1)));
});

describe('no claims are asked for, and none sent', () => {
  each(SOME, (variant) => expectAnswer(variant, { change: (one) => delete one.dcql_query.credentials[0].claims }, []));
});

describe('an optional credential that is not held is left out', () => {
  each(SOME, (variant) => expectAnswer(variant, { change: withUnheldCard(false) }));
});

describe('a required credential that is not held keeps back the other', () => {
  each(SOME, async (variant) => {
    const { id, view, outcome, response, parameters } = await ask(variant, { change: withUnheldCard(true) });
    const [{ credentialId, signer, instance }] = view.sharing.queries[0].offers;
    const selections = [{ queryId: 'card', credentialId, signer, instance, optional: [] }];
    await expect(world.queue.approve(id, { selections, attempts: 0 })).rejects.toMatchObject({ reason: 'ruleNotMet' });
    await world.queue.deny(id);
    if (isLink(variant)) expect(await response()).toEqual({ error: 'access_denied', state: parameters.state });
    else expect(await outcome).toEqual({ failure: DENIED });
  });
});

describe('one sound signature of two is enough', () => {
  each(
    SOME.filter(({ method }) => method === 'multisigned'),
    (variant) => expectAnswer(variant, { forged: [0] }),
  );
});

describe('a request is refused', () => {
  // None of these depends on the format.
  const variants = ALL.filter(({ format }) => format === 'dc+sd-jwt');
  const refused = (applies, twist, problem, errorFor) =>
    each(variants.filter(applies), (variant) => expectRefusal(variant, twist, problem, errorFor(variant)));
  const invalid = () => 'invalid_request';
  const onlyToPage = (variant) => (isLink(variant) ? undefined : 'invalid_request');
  const always = () => true;

  describe('with a forged signature', () => {
    const canBeChecked = (variant) => isSigned(variant) && variant.prefix !== 'pre-registered';
    refused(canBeChecked, { forged: [0, 1] }, /signature does not match/, onlyToPage);
  });

  describe('with a response_uri below the client id', () => {
    const change = (request) => Object.assign(request, { response_uri: `${request.response_uri}/below` });
    refused(({ prefix }) => prefix === 'redirect_uri', { change }, /may not go to/, onlyToPage);
  });

  describe('with another client id in the link', () => {
    const hasObject = (variant) => isLink(variant) && variant.method !== 'query';
    refused(hasObject, { inLink: { client_id: 'x509_hash:other' } }, /not that of its request object/, onlyToPage);
  });

  describe('with an unknown prefix', () => {
    const nameOf = (id) => id.replace(/^(\w+:)?/, 'unheard_of:');
    const change = (request) => Object.assign(request, { client_id: request.client_id && nameOf(request.client_id) });
    refused(({ prefix }) => prefix !== 'web-origin', { change, nameOf }, /prefix "unheard_of"/, invalid);
  });

  describe('with a redirect_uri', () => {
    const change = (request) => Object.assign(request, { redirect_uri: request.response_uri });
    refused(isLink, { change }, /redirect_uri is not allowed/, invalid);
  });

  describe('without a nonce', () => {
    refused(always, { change: (request) => delete request.nonce }, /nonce is missing/, invalid);
  });

  describe('when it was signed for another origin', () => {
    const change = (request) => Object.assign(request, { expected_origins: [VERIFIER] });
    refused((variant) => isSigned(variant) && !isLink(variant), { change }, /expected_origins/, invalid);
  });

  describe('with a transaction of an unknown type', () => {
    const transaction = Buffer.from(JSON.stringify({ type: 'unheard-of', credential_ids: ['card'] }));
    const change = (request) => Object.assign(request, { transaction_data: [transaction.toString('base64url')] });
    refused(always, { change }, /transaction_data/, () => 'invalid_transaction_data');
  });
});
