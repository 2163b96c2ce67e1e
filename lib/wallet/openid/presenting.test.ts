import { beforeEach, describe, expect, it, vi } from 'vitest';
import { ageQuery } from '../../../e2e/peers/openid-verifier.ts';
import { activity } from '../activity/log.ts';
import { DENIED, HANDED_OVER } from '../requests/outcome.ts';
import { openidWorld, VERIFIER } from './openid.fixture.ts';
import { openPastedLink } from './pasted-link.ts';
import { takeVisits } from './visits.ts';

const FORUM = 'https://forum.example';

let world;
beforeEach(async () => {
  world = await openidWorld();
  await world.takeOffer();
});

const choiceOf = ({ sharing, attempts }) => ({ selections: sharing.defaults, attempts });
const linkTo = (url, extra = {}) =>
  `openid4vp://?${new URLSearchParams({
    client_id: `redirect_uri:${url}`,
    response_type: 'vp_token',
    response_mode: 'direct_post',
    nonce: 'nonce',
    dcql_query: JSON.stringify(ageQuery('card')),
    ...extra,
  })}`;

describe('the Digital Credentials API', () => {
  const ask = (...requests) => world.ask(VERIFIER, 'digitalRequest', requests);

  it('answers the first alternative that can be honoured', async () => {
    const stolen = await world.verifier.createDcApiRequest({ signed: 'x509_hash', origin: FORUM });
    const { id, request } = await world.verifier.createDcApiRequest();
    const { protocol, data } = await world.approve(VERIFIER, 'digitalRequest', [stolen.request, request], choiceOf);
    expect(protocol).toBe('openid4vp-v1-unsigned');
    expect(data.vp_token).toEqual({ age: [expect.any(String)] });
    expect(await world.verifier.receive(id, data)).toMatchObject({ status: 'verified' });
  });

  it('leaves to the browser, unasked, what needs another format, and everything while it is off', async () => {
    const { request } = await world.verifier.createDcApiRequest();
    const dcql_query = { credentials: [{ id: 'mdl', format: 'ac_vp' }] };
    const foreign = { ...request, data: { ...request.data, dcql_query } };
    expect(await (await ask(foreign)).outcome).toEqual({ failure: HANDED_OVER });
    await world.wallet.settings.change(() => ({ digitalCredentials: false }));
    expect(await (await ask(request)).outcome).toEqual({ failure: HANDED_OVER });
  });

  it('hands a request over while the wallet is locked', async () => {
    await world.wallet.vault.lock();
    const call = await ask((await world.verifier.createDcApiRequest()).request);
    await world.queue.handOver(call.id);
    expect(await call.outcome).toEqual({ failure: HANDED_OVER });
  });

  it('gives a protocol error once the person has acted, and again after a death of the background', async () => {
    const { request } = await world.verifier.createDcApiRequest({ parameters: { transaction_data: ['e30'] } });
    const call = await ask(request);
    expect((await call.view()).problem.reason).toBe('invalid_transaction_data');
    await world.queue.approve(call.id, { selections: [] });
    expect(await world.queue.prompts()).toHaveLength(1);
    await world.queue.deny(call.id);
    const outcome = { result: { protocol: request.protocol, data: { error: 'invalid_transaction_data' } } };
    expect(await call.outcome).toEqual(outcome);
    world.restart();
    expect(await (await world.ask(VERIFIER, 'digitalRequest', [request], call.id)).outcome).toEqual(outcome);
  });
});

describe('a link', () => {
  const click = (link, origin = VERIFIER) => world.ask(origin, 'linkRequest', link);

  it('logs who got the answer, and keeps the redirect from the page', async () => {
    const { id, link } = await world.verifier.createLink({ redirect: true });
    expect(await world.approve(FORUM, 'linkRequest', link, choiceOf)).toBeUndefined();
    expect(await takeVisits(world.wallet)).toEqual([{ url: `${VERIFIER}/done/${id}` }]);
    expect(await takeVisits(world.wallet)).toEqual([]);
    expect((await world.stored(activity))[0]).toMatchObject({
      kind: 'shared',
      origin: FORUM,
      recipient: VERIFIER,
      credentials: [{ claims: [['age_over_18']] }],
    });
  });

  it.each(['http://localhost:3000/', 'https://router.local/', 'javascript:void(0)'])(
    'follows no redirect to %s',
    async (redirect_uri) => {
      world.servers.meddle = () => Response.json({ redirect_uri });
      await world.approve(VERIFIER, 'linkRequest', (await world.verifier.createLink()).link, choiceOf);
      expect(await takeVisits(world.wallet)).toEqual([]);
    },
  );

  it.each([{}, { transaction_data: '["e30"]' }])('offers no answer to this computer, given %o', async (extra) => {
    const call = await click(linkTo('http://localhost:3000/answer', extra));
    expect((await call.view()).problem.reason).toBe('refusedUrl');
  });

  it("shows the verifier's reason for a 400, and sends again only on a new press", async () => {
    const call = await click((await world.verifier.createLink()).link);
    const choice = choiceOf(await call.view());
    world.servers.meddle = () => Response.json({ error_description: 'Session over' }, { status: 400 });
    await world.queue.approve(call.id, choice);
    await world.queue.approve(call.id, choice);
    const view = await call.view();
    expect(view.failure).toMatchObject({ reason: 'verifierRefused', message: expect.stringContaining('Session over') });
    expect(world.requestsTo('/response/')).toBe(1);
    world.servers.meddle = () => undefined;
    await world.queue.approve(call.id, choiceOf(view));
    expect(await call.outcome).toEqual({ result: undefined });
  });

  it('is not posted twice after a death of the background', async () => {
    const call = await click((await world.verifier.createLink()).link);
    const choice = choiceOf(await call.view());
    await world.dieAt('/response/', () => world.queue.approve(call.id, choice));
    await world.queue.approve(call.id, choice);
    await world.queue.approve(call.id, choiceOf(await call.view()));
    expect(await call.view()).toMatchObject({ attempts: 1 });
    expect(world.requestsTo('/response/')).toBe(1);
    expect((await world.stored(activity)).map(({ kind }) => kind)).toEqual(['shared', 'saved']);
  });

  it('sends the same refusal with and without a match, only when the person denies, and pauses nobody', async () => {
    const bodies = [];
    world.servers.meddle = async (request) => Response.json({ taken: bodies.push(await request.text()) });
    const withdrawn = await click((await world.verifier.createLink()).link);
    withdrawn.leave();
    await withdrawn.outcome;
    for (const dcql of [undefined, ageQuery('unheld'), undefined, ageQuery('unheld')]) {
      const call = await click((await world.verifier.createLink({ dcql, parameters: { state: 's' } })).link);
      await world.queue.deny(call.id);
      expect(await call.outcome).toEqual({ failure: DENIED });
    }
    await vi.waitFor(() => expect(bodies).toEqual(Array(4).fill('error=access_denied&state=s')));
  });

  it('tells the person why it cannot be read', async () => {
    expect((await (await click('openid4vp://?nonce=1')).view()).problem.message).toBe('client_id is missing');
  });
});

describe('a pasted link', () => {
  const paste = (text) => openPastedLink(text, world.wallet, world.queue);

  it('survives an email and a death of the background', async () => {
    const { id, link } = await world.verifier.createLink({ signed: 'x509_hash' });
    await paste(`<${link}>`.replace(/.{1,70}/g, '> $&\r\n'));
    world.restart();
    await world.queue.dropOrphans();
    const [prompt] = await world.queue.prompts();
    expect(prompt).toMatchObject({ origin: VERIFIER, pasted: true });
    const { view } = await world.queue.view(prompt.id, 10);
    expect(view.verifier.trust).toBe('notOnList');
    await world.queue.approve(prompt.id, choiceOf(view));
    expect(world.verifier.outcome(id).status).toBe('verified');
  });

  it.each([
    ['a quoted link', ({ link }) => `“${link}”`],
    ["another wallet's address", ({ link }) => link.replace('openid-credential-offer://', 'https://wallet.example/')],
    ['JSON', ({ object }) => JSON.stringify(object, null, 2)],
  ])('takes an offer as %s', async (_, write) => {
    await paste(write(await world.issuer.createOffer()));
    expect(await world.queue.prompts()).toMatchObject([{ kind: 'offerLink', origin: 'https://issuer.example' }]);
  });

  it.each([
    ['https://example.com/', 'notALink'],
    [' ', 'empty'],
    [linkTo('http://localhost:3000/answer'), 'refusedUrl'],
  ])('says what is wrong with %s', async (text, reason) => {
    await expect(paste(text)).rejects.toMatchObject({ reason });
    expect(await world.queue.prompts()).toEqual([]);
  });
});
