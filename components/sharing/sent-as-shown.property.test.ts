import { decode, Tagged } from 'cborg';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { shareOfRuns } from '../../e2e/support/share-of-runs.ts';
import { StatusIssuer } from '../../e2e/support/status-issuer.ts';
import { SCREEN_CALLS } from '../../lib/protocol/screen-calls/index.ts';
import { activity } from '../../lib/wallet/activity/log.ts';
import { testWallet } from '../../lib/wallet/wallet.fixture.ts';
import { groupClaims } from './claim-groups.ts';
import { FORMATS, MARK, nodesOf, PROTOCOLS, SHOP } from './generated-sharing.fixture.ts';

const CLUB = 'https://club.example.com';

/** Each run saves a credential in a real vault, shares it up to ten times, and deletes it. */
const runs = shareOfRuns(1 / 40, 20);
const timeout = runs.numRuns * 20_000;

// The shop is not connected, so each request derives its identity from the phrase again, to the same result.
const remembering = vi.hoisted(() => (name) => async (importOriginal) => {
  const [original, results] = [await importOriginal(), new Map()];
  const remembered = (...values) => {
    const key = JSON.stringify(values);
    return results.get(key) ?? results.set(key, original[name](...values)).get(key);
  };
  return { ...original, [name]: remembered };
});
vi.mock('@scure/bip39', (original) => remembering('mnemonicToSeedWebcrypto')(original));
vi.mock('../../lib/wallet/identities/site-identity.ts', (original) => remembering('deriveSiteIdentity')(original));

const scalarsOf = (value) => nodesOf([value]).filter((node) => typeof node.value !== 'object');
const isMarked = (value) => String(value).startsWith(MARK);

/** Byte strings that hold no CBOR, such as digests and signatures, say nothing. */
function plainOf(cbor) {
  if (cbor instanceof Tagged) return plainOf(cbor.value);
  if (cbor instanceof Map) return Object.fromEntries([...cbor].map(([key, value]) => [key, plainOf(value)]));
  if (Array.isArray(cbor)) return cbor.map(plainOf);
  if (!(cbor instanceof Uint8Array)) return cbor;
  try {
    return plainOf(decode(cbor, { useMaps: true, tags: Tagged.preserve(0, 24) }));
  } catch {
    return undefined;
  }
}

/**
 * All the JSON and CBOR in an answer, however deeply it is encoded. It uses none of the wallet's decoders. A digest may
 * happen to be CBOR too, so a part can be any value.
 */
function unwrap(value) {
  const parts = scalarsOf(value).flatMap((node) => String(node.value).match(/[\w-]{16,}/g) ?? []);
  return parts.flatMap((part) => {
    try {
      const json = JSON.parse(Buffer.from(part, 'base64url').toString());
      return [json, ...unwrap(json)];
    } catch {
      return plainOf(Buffer.from(part, 'base64url')) ?? [];
    }
  });
}

/** Marked text anywhere, and every value that the issuer signed but for digests. */
function readableIn(answer, issuer) {
  const parts = unwrap(answer);
  const signed = scalarsOf(parts.filter((part) => part?.iss === issuer))
    .filter(({ path }) => !path.some((step) => ['_sd', '_sd_alg', '...'].includes(step)))
    .map(({ value }) => value);
  const securityObjects = nodesOf(parts).filter(({ value }) => value?.valueDigests);
  const graphs = nodesOf([answer]).filter(({ value }) => value?.issuer && value.proof);
  const statements = scalarsOf(graphs.map(({ value }) => ({ ...value, '@context': [], proof: [] })));
  return [
    ...signed,
    ...statements.map(({ value }) => value),
    ...securityObjects.flatMap(({ value }) => [value.docType, ...Object.values(value.validityInfo)]),
    ...scalarsOf([answer, parts])
      .map(({ value }) => value)
      .filter(isMarked),
  ];
}

/** A time may be shown as the date that says the same. */
const sameAs = (value) => (claim) => claim.value === value || Date.parse(claim.value) === value * 1000;

const queries = fc.array(
  fc.record({
    asked: fc.array(fc.record({ place: fc.nat(), optional: fc.boolean() }), { minLength: 1, maxLength: 4 }),
    switchedOn: fc.subarray([0, 1, 2, 3]),
  }),
  { minLength: 1, maxLength: 2 },
);

/** A protocol that carries one format alone asks five times, and so is tried as often as the others. */
function requestsFor(format) {
  const carriers = Object.entries(PROTOCOLS).filter(([, { supports }]) => supports(format));
  const turns = carriers.flatMap(([name, { supports }]) =>
    Array(Object.values(FORMATS).filter(supports).length === 1 ? 5 : 1).fill(name),
  );
  return fc.tuple(...turns.map((name) => fc.tuple(fc.constant(name), queries)));
}

it.each(Object.keys(FORMATS))('what is sent of %s is what was shown and logged', { timeout }, async (name) => {
  const format = FORMATS[name];
  const posted = [];
  const world = await testWallet({
    async fetch(url, init) {
      if (url !== `${SHOP}/answer`) return new Response(null, { status: 404 });
      const body = await new Request(url, init).text();
      const texts = body.startsWith('{') ? [body] : [...new URLSearchParams(body).values()];
      posted.push(texts.map((text) => (/^[[{]/.test(text) ? JSON.parse(text) : text)));
      return Response.json({});
    },
  });
  const { did: issuer } = await StatusIssuer.create(CLUB);
  const { did: holder } = await world.connect(CLUB);

  async function share(protocol, issued, generated) {
    const askable = protocol.askable(issued, format);
    const asked = generated.map((query) => {
      const picks = query.asked.map(({ place, optional }) => [askable[place % askable.length], optional]);
      return [...new Map(picks)].map(([node, optional]) => ({
        ...node,
        optional: optional && protocol.hasOptionalClaims,
      }));
    });
    const call = await world.ask(SHOP, ...protocol.call(protocol.parameters(asked, format, issued)));
    const prompt = await call.view();
    const view = prompt.sharing ?? prompt;
    expect(view.defaults, JSON.stringify(prompt.problem)).toHaveLength(asked.length);
    const selections = view.defaults.map((pick, index) => ({ ...pick, optional: generated[index].switchedOn }));
    await world.queue.approve(call.id, { selections, attempts: 0, turn: 0 });
    const answer = (await call.outcome).result ?? posted.pop();
    return { asked, view, selections, answer: (await protocol.decrypt?.(answer)) ?? answer };
  }

  async function check(protocol, issued, generated) {
    const { asked, view, selections, answer } = await share(protocol, issued, generated);

    const lists = selections.map((pick) => {
      const groups = groupClaims(view, selections, pick);
      const ticked = groups.switches.filter(({ index }) => pick.optional.includes(index));
      const requested = [...groups.asked, ...groups.identifying, ...ticked.flatMap(({ reveals }) => reveals)];
      return { ...groups, requested, main: [...requested, ...groups.unasked] };
    });
    const main = lists.flatMap((list) => list.main);
    const shown = [...main, ...lists.flatMap(({ routine }) => routine)];
    const readable = readableIn(answer, issuer.uri);
    expect(readable).toContain(issued.signed ?? issuer.uri);
    expect(
      readable.filter((value) => !shown.some(sameAs(value))),
      'sent, but not shown',
    ).toEqual([]);
    expect(
      shown.filter(({ value }) => isMarked(value) && !readable.includes(value)),
      'shown, but not sent',
    ).toEqual([]);
    const hidden = lists.flatMap((list) => list.hidden);
    expect(
      hidden.filter(({ value }) => readable.includes(value)),
      'said to stay hidden',
    ).toEqual([]);

    for (const [index, nodes] of asked.entries()) {
      const due = nodes.flatMap(({ value, optional }) =>
        scalarsOf(value).filter((leaf) => !optional || readable.includes(leaf.value)),
      );
      expect(
        due.filter(({ value }) => !main.some(sameAs(value))),
        'asked for, but not in view',
      ).toEqual([]);
      const required = scalarsOf(nodes.filter(({ optional }) => !optional).map(({ value }) => value));
      expect(
        required.filter(({ value }) => !lists[index].requested.some(sameAs(value))),
        'not as asked',
      ).toEqual([]);
    }

    const [{ value: entry }] = (await (await world.wallet.vault.records()).page(activity, { limit: 1 })).items;
    const namesOf = (paths) => new Set(paths.map((path) => JSON.stringify(path)));
    expect(namesOf(entry.credentials[0].claims)).toEqual(namesOf(main.map((claim) => claim.name)));
    const signers = unwrap(answer).filter((part) => part?.vp);
    for (const { value } of nodesOf([answer])) if (value?.verifiableCredential) signers.push({ iss: value.holder });
    for (const { iss } of signers) expect(iss).toBe(selections[0].signer);
  }

  async function emptyWallet() {
    for (const { id } of await world.queue.prompts()) await world.queue.handOver(id);
    const { items } = await SCREEN_CALLS['credentials.list'].run({ skip: 0, limit: 10 }, world);
    for (const { id } of items) await SCREEN_CALLS['credentials.delete'].run({ id }, world);
  }

  const property = fc.asyncProperty(format.credentials, requestsFor(format), async (issue, requests) => {
    const issued = await issue(issuer, holder);
    await world.approve(CLUB, 'save', { credentials: [issued.token] });
    for (const [protocol, generated] of requests) {
      await check(PROTOCOLS[protocol], issued, generated).catch((cause) => {
        throw new Error(`By ${protocol}`, { cause });
      });
    }
  });
  await fc.assert(property.afterEach(emptyWallet), runs);
});
