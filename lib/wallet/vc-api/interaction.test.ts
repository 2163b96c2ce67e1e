import { describe, expect, it } from 'vitest';
import { createCollege, createEmployer } from '../../../e2e/peers/vc-api.ts';
import { activity } from '../activity/log.ts';
import { credentials } from '../cards/stored.ts';
import { openidWorld, VERIFIER } from '../openid/openid.fixture.ts';
import { openPastedLink } from '../openid/pasted-link.ts';
import { takeVisits } from '../openid/visits.ts';
import { savePhrase } from '../recovery/phrases.ts';
import { eraseWallet } from '../setup.ts';
import { sites } from '../sites/connections.ts';
import { PHRASE, QUICK_SECRET } from '../wallet.fixture.ts';
import { bringBackUnsaved } from './bring-back.ts';

const COLLEGE = 'https://college.example';
const EMPLOYER = 'https://employer.example';
const PORTAL = 'https://portal.example';

async function exchangeWorld() {
  const world = await openidWorld();
  const [college, school] = await Promise.all([COLLEGE, 'https://school.example'].map(createCollege));
  const employer = createEmployer(EMPLOYER);
  const scripted = new Map();
  const serve = (request) =>
    scripted.get(request.url)?.(request) ??
    [college, school, employer].find(({ origin }) => request.url.startsWith(origin))?.handle(request);
  world.servers.meddle = serve;
  const viewOf = async (id) => (await world.queue.view(id, 10))?.view;
  const choiceIn = ({ turn, connect, sharing }) => ({
    turn,
    did: connect?.options[0].identity.did,
    selections: sharing?.defaults,
  });
  /** Presses the main button, and gives what is shown next. */
  const press = async (id) => {
    await world.queue.approve(id, choiceIn(await viewOf(id)));
    return viewOf(id);
  };
  return Object.assign(world, {
    college,
    school,
    employer,
    serve,
    viewOf,
    choiceIn,
    press,
    answer: (url, json) => scripted.set(url, () => Response.json(json)),
    script: (url, handler) => scripted.set(url, handler),
    click: (link, page = COLLEGE) => world.ask(page, 'interaction', link),
    logged: async () => (await world.stored(activity)).map(({ kind }) => kind).toSorted(),
    async collect(exchange) {
      const { id } = await world.ask(COLLEGE, 'interaction', exchange.link);
      await press(id);
      expect(await press(id)).toBeUndefined();
      return exchange.presentations[0];
    },
  });
}

describe('a diploma', () => {
  it('is a Connect prompt and then a Save prompt, with an identity for that issuer alone', async () => {
    const world = await exchangeWorld();
    const exchange = world.college.offerDiploma({ also: { redirectUrl: `${COLLEGE}/done` } });
    const call = await world.click(exchange.link, PORTAL);
    const first = await call.view();
    expect(first).toMatchObject({ party: COLLEGE, recipient: COLLEGE });
    const [{ identity, scope }] = first.connect.options;
    expect([scope, identity.method, identity.derivedFor.origin]).toEqual(['new', 'key', COLLEGE]);
    expect(exchange.presentations).toEqual([]);

    expect((await world.press(call.id)).save.items).toMatchObject([{ foreign: false }]);
    expect(exchange.presentations).toMatchObject([{ holder: identity.did, proof: { domain: 'college.example' } }]);
    expect(await world.stored(credentials)).toEqual([]);
    await world.press(call.id);
    expect(await world.stored(credentials)).toMatchObject([{ holder: identity.did, origin: COLLEGE }]);
    expect(await takeVisits(world.wallet)).toMatchObject([{ url: `${COLLEGE}/done` }]);
    expect(await call.outcome).toEqual({ result: undefined });
  });

  it.each([
    ['Ed25519Signature2020', 'did:key:z6Mk'],
    ['ecdsa-rdfc-2019', 'did:key:zDn'],
  ])('is collected where the issuer takes only %s', async (suite, opening) => {
    const world = await exchangeWorld();
    const { holder } = await world.collect(world.college.offerDiploma({ suites: [suite] }));
    expect(holder.startsWith(opening)).toBe(true);
    expect(await world.stored(credentials)).toMatchObject([{ holder }]);
  });

  it('leaves a connected site its identity', async () => {
    const world = await exchangeWorld();
    const { did } = await world.connect(COLLEGE);
    await world.collect(world.college.offerDiploma());
    expect(await world.stored(sites)).toMatchObject([{ did }]);
  });

  it.each([
    ['a request link', ({ college }) => college.offerByRequestLink().link],
    ['a request link as a web address', ({ college }) => college.offerByRequestLink().address],
    [
      'a request link with no challenge',
      ({ college }) => college.offerByRequestLink().link.replace(/&challenge=[^&]*/, ''),
    ],
    ['an address', ({ college }) => college.offerDiploma().address],
    ['an encoded address', ({ college }) => `web+interaction:${encodeURIComponent(college.offerDiploma().address)}`],
    [
      'a link that lists protocols',
      ({ college }) => {
        const request = JSON.stringify({ protocols: { vcapi: college.offerDiploma().url } });
        return `https://lcw.app/request?request=${encodeURIComponent(request)}`;
      },
    ],
  ])('is collected by %s that is pasted', async (_, linkIn) => {
    const world = await exchangeWorld();
    await openPastedLink(` ${linkIn(world)}\n`, world.wallet, world.queue);
    const [{ id, origin }] = await world.queue.prompts();
    expect(origin).toBe(COLLEGE);
    await world.press(id);
    await world.press(id);
    expect(await world.stored(credentials)).toHaveLength(1);
  });

  it('is refused with one letter changed', async () => {
    const world = await exchangeWorld();
    const alter = (diploma) => JSON.parse(JSON.stringify(diploma).replace('With distinction', 'With distinctiom'));
    const { id } = await world.click(world.college.offerDiploma({ alter }).link);
    const refused = { save: undefined, failure: { reason: 'badSignature' } };
    expect(await world.press(id)).toMatchObject(refused);
    expect(await world.press(id)).toMatchObject(refused);
    expect(await world.stored(credentials)).toEqual([]);
  });

  it('is kept although the rest of its message cannot be used', async () => {
    const world = await exchangeWorld();
    const also = { verifiablePresentationRequest: { query: { type: 'ZcapQuery' } } };
    const { id } = await world.click(world.college.offerDiploma({ also }).link);
    await world.press(id);
    expect(await world.press(id)).toMatchObject({ party: COLLEGE, problem: { code: 'unsupported' } });
    expect(await world.stored(credentials)).toHaveLength(1);
  });
});

describe('what an exchange issues at once', () => {
  const address = `${COLLEGE}/at-once?iuv=1`;

  async function issuingWorld() {
    const world = await exchangeWorld();
    world.answer(address, { protocols: { vcapi: `${COLLEGE}/once` } });
    world.answer(`${COLLEGE}/once`, await world.college.issue('mailto:graduate@college.example'));
    return world;
  }

  it('is marked for the window, and outwaits a request that would cost nothing', async () => {
    const world = await issuingWorld();
    const { id } = await world.click(address);
    await world.click(world.college.offerDiploma().link, PORTAL);
    expect(await world.queue.prompts()).toMatchObject([{ holdsIssued: true }, { holdsIssued: false }]);
    world.clock.time += 11 * 60_000;
    await world.queue.expire();
    expect(await world.queue.prompts()).toMatchObject([{ id }]);
    await world.press(id);
    expect(await world.stored(credentials)).toHaveLength(1);
  });

  it('is not turned away, once pasted, because its issuer has a request waiting', async () => {
    const world = await issuingWorld();
    const { id } = await world.click(world.college.offerDiploma().link);
    await world.press(id);
    await openPastedLink(address, world.wallet, world.queue);
    expect(await world.queue.prompts()).toMatchObject([{ holdsIssued: true }, { holdsIssued: true, pasted: true }]);
  });

  async function unlock(world) {
    await world.wallet.vault.unlock(QUICK_SECRET);
    await bringBackUnsaved(world.wallet, world.queue);
    return world.queue.prompts();
  }

  /** The session goes with the browser. Gives what waits once it is back. */
  async function restartBrowser(world) {
    await world.session.remove('requests');
    await world.wallet.vault.lock();
    world.restart();
    return unlock(world);
  }

  const onDisk = (world) => world.wallet.database.read((read) => read.objectStore('meta').get('unsaved'));

  it.each([
    ['an unlocked wallet', (world) => world.click(address)],
    ['a locked one', (world) => world.wallet.vault.lock().then(() => world.click(address))],
    ['a pasted link', (world) => openPastedLink(address, world.wallet, world.queue)],
    ['a Connect prompt', async (world) => world.press((await world.click(world.college.offerDiploma().link)).id)],
    [
      'a wallet that is made meanwhile',
      async (world) => {
        await eraseWallet(world.wallet);
        await world.click(address);
        await world.wallet.vault.create([QUICK_SECRET], [savePhrase(PHRASE, true)]);
        await bringBackUnsaved(world.wallet, world.queue);
      },
    ],
  ])('outlives the browser, after %s', async (_, receive) => {
    const world = await issuingWorld();
    await unlock(world);
    await receive(world);
    expect(JSON.stringify(await onDisk(world))).not.toContain('college');
    const [{ id }, ...others] = await restartBrowser(world);
    expect(others).toEqual([]);
    expect(await world.viewOf(id)).toMatchObject({ party: COLLEGE, isBack: true });
    expect(await world.stored(credentials)).toEqual([]);
    expect(await world.press(id)).toBeUndefined();
    expect(await world.stored(credentials)).toMatchObject([{ origin: COLLEGE }]);
    expect(await restartBrowser(world)).toEqual([]);
  });

  it('comes back once after its window was closed, and not after Deny', async () => {
    const world = await issuingWorld();
    const { outcome } = await world.click(address);
    expect(await unlock(world)).toHaveLength(1);
    await world.queue.dismissAll();
    expect(await outcome).toMatchObject({ failure: { code: 'denied' } });
    expect(await world.queue.prompts()).toEqual([]);
    await unlock(world);
    const [{ id }, ...others] = await unlock(world);
    expect(others).toEqual([]);

    await world.wallet.vault.lock();
    await world.queue.deny(id);
    await expect.poll(() => onDisk(world)).toEqual({});
    expect(await restartBrowser(world)).toEqual([]);
  });

  it('is verified again when it comes back', async () => {
    const world = await issuingWorld();
    const badge = await world.college.issue('mailto:graduate@college.example');
    world.answer(`${COLLEGE}/once`, JSON.parse(JSON.stringify(badge).replace('With distinction', 'With distinctiom')));
    await world.click(address);
    const [{ id }] = await restartBrowser(world);
    expect(await world.viewOf(id)).toMatchObject({ save: undefined, failure: { reason: 'badSignature' } });
  });

  it('is erased with the wallet', async () => {
    const world = await issuingWorld();
    await world.click(address);
    expect(Object.keys(await onDisk(world))).toHaveLength(1);
    await eraseWallet(world.wallet);
    expect(await onDisk(world)).toBeUndefined();
  });
});

describe('the domain that is signed', () => {
  it.each(['college.example', COLLEGE, `${COLLEGE}/exchanges`, 'COLLEGE.example:443'])('may be %s', async (domain) => {
    const world = await exchangeWorld();
    expect((await world.collect(world.college.offerDiploma({ domain }))).proof.domain).toBe(domain);
  });

  it.each(['bank.example', 'example', 'portal.example', 'bank.example@college.example', 'http://college.example'])(
    'may not be %s',
    async (domain) => {
      const world = await exchangeWorld();
      const exchange = world.college.offerDiploma({ domain });
      const { id, view } = await world.click(exchange.link, PORTAL);
      expect(await view()).toMatchObject({ problem: { reason: 'wrongOrigin' } });
      await world.queue.approve(id, { turn: 0, did: 'did:key:any' });
      expect(exchange.presentations).toEqual([]);
    },
  );

  it('may be that of a site whose own server names the exchange, and both are shown', async () => {
    const world = await exchangeWorld();
    world.answer(`${PORTAL}/?iuv=1`, { protocols: { vcapi: world.college.offerDiploma({ domain: PORTAL }).url } });
    const view = await (await world.click(`${PORTAL}/?iuv=1`)).view();
    expect(view).toMatchObject({ party: PORTAL, recipient: COLLEGE });
    expect(view.connect.options[0].identity.derivedFor.origin).toBe(PORTAL);
  });

  it('may not be that of a site which only redirects, or which a link names', async () => {
    const world = await exchangeWorld();
    const { address, url, request } = world.college.offerDiploma({ domain: PORTAL });
    world.script(`${PORTAL}/out?iuv=1`, () => Response.redirect(address));
    const interact = { service: [{ type: 'UnmediatedPresentationService2021', serviceEndpoint: url }] };
    const inline = { credentialRequestOrigin: PORTAL, verifiablePresentationRequest: { ...request, interact } };
    for (const link of [`${PORTAL}/out?iuv=1`, `dccrequest://request?request=${JSON.stringify(inline)}`]) {
      await expect(openPastedLink(link, world.wallet, world.queue)).rejects.toMatchObject({ reason: 'wrongOrigin' });
    }
  });
});

describe('a query by example', () => {
  it('is answered with the diplomas of two schools, each signed for by its own holder', async () => {
    const world = await exchangeWorld();
    const { college, school, employer } = world;
    const holders = [];
    for (const issuer of [college, school]) holders.push((await world.collect(issuer.offerDiploma())).holder);
    expect(new Set(holders).size).toBe(2);

    const exchange = employer.askForDiplomas(college.did, school.did);
    const { id } = await world.click(exchange.link, EMPLOYER);
    expect(await world.press(id)).toBeUndefined();
    const [{ verifiableCredential }] = exchange.presentations;
    expect(verifiableCredential.map(({ credentialSubject }) => credentialSubject.id)).toEqual(holders);
  });

  it('has a badge that names nobody presented by an identity for the verifier alone', async () => {
    const world = await exchangeWorld();
    const badge = await world.college.issue('mailto:graduate@college.example');
    await world.approve(COLLEGE, 'save', { credentials: [badge] });
    const exchange = world.employer.askForDiplomas(world.college.did);
    const { id, view } = await world.click(exchange.link, PORTAL);
    const { siteIdentity } = (await view()).sharing;
    expect(siteIdentity).toMatchObject({ method: 'key', derivedFor: { origin: EMPLOYER } });
    await world.press(id);
    expect(exchange.presentations).toMatchObject([{ holder: siteIdentity.did }]);
  });
});

describe('each step takes effect once', () => {
  it('where the background dies between steps, each press is repeated, and the page has moved on', async () => {
    const world = await exchangeWorld();
    const exchange = world.college.offerDiploma();
    const { id, leave } = await world.click(exchange.link);
    const connect = world.choiceIn(await world.viewOf(id));
    await world.queue.approve(id, connect);
    leave();
    await world.viewOf(id);
    world.restart();
    await world.queue.dropOrphans();
    await world.queue.approve(id, connect);
    expect(await world.stored(credentials)).toEqual([]);

    const save = world.choiceIn(await world.viewOf(id));
    await world.queue.approve(id, save);
    world.restart();
    await world.queue.approve(id, save);
    expect(world.requestsTo('/exchanges/')).toBe(2);
    expect(await world.logged()).toEqual(['connected', 'saved']);
  });

  it('where it dies after saving, on its way to the next step', async () => {
    const world = await exchangeWorld();
    const next = world.employer.askForDiplomas(world.college.did);
    const { id } = await world.click(world.college.offerDiploma({ also: { redirectUrl: next.address } }).link);
    await world.press(id);
    await world.dieAt(EMPLOYER, () => world.press(id));
    world.servers.meddle = world.serve;
    expect(await world.press(id)).toMatchObject({ party: EMPLOYER });
    await world.press(id);
    expect(await world.logged()).toEqual(['connected', 'saved', 'shared']);
  });

  it('where it dies while credentials are on their way', async () => {
    const world = await exchangeWorld();
    await world.collect(world.college.offerDiploma());
    const { link, url } = world.employer.askForDiplomas(world.college.did);
    const { id } = await world.click(link, EMPLOYER);
    await world.dieAt(url, () => world.press(id));
    expect(await world.press(id)).toMatchObject({ sent: true, failure: undefined });
    expect(world.requestsTo(url)).toBe(2);
  });
});

it('goes on by OpenID4VCI or OpenID4VP where an interaction offers nothing else', async () => {
  const world = await exchangeWorld();
  const address = `${PORTAL}/?iuv=1`;
  world.answer(address, { protocols: { inviteRequest: PORTAL, OID4VCI: (await world.issuer.createOffer()).link } });
  await world.approve(PORTAL, 'interaction', address);
  expect(await world.stored(credentials)).toHaveLength(1);

  world.answer(address, { protocols: { 'oid4vp-1.0': (await world.verifier.createLink()).link } });
  await openPastedLink(address, world.wallet, world.queue);
  expect(await world.queue.prompts()).toMatchObject([{ kind: 'linkRequest', origin: VERIFIER }]);
});

it.each([
  ['no known protocol', { protocols: { didcomm: 'didcomm://invite' } }, { code: 'unsupported' }],
  ['itself', { protocols: { interact: `${PORTAL}/?iuv=1` } }, { reason: 'redirect' }],
  ['this computer', { protocols: { vcapi: 'http://localhost:1/' } }, { reason: 'refusedUrl' }],
  ['nothing', [], { reason: 'malformed' }],
])('refuses an interaction that names %s', async (_, invitation, problem) => {
  const world = await exchangeWorld();
  world.answer(`${PORTAL}/?iuv=1`, invitation);
  expect(await (await world.click(`${PORTAL}/?iuv=1`)).view()).toMatchObject({ problem });
});
