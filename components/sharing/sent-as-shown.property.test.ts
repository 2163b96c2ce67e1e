import { decode, Tagged } from 'cborg';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { StatusIssuer } from '../../e2e/support/status-issuer.ts';
import { SCREEN_CALLS } from '../../lib/protocol/screen-calls/index.ts';
import { activity } from '../../lib/wallet/activity/log.ts';
import { testWallet } from '../../lib/wallet/wallet.fixture.ts';
import { groupClaims } from './claim-groups.ts';
import { FORMATS, MARK, nodesOf, PROTOCOLS, SHOP } from './generated-sharing.fixture.ts';

const CLUB = 'https://club.example.com';

/** Each run saves, shares and deletes a credential in a real vault. */
const timeout = fc.readConfigureGlobal().numRuns * 3000;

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

it.each(Object.keys(PROTOCOLS))('what is sent by %s is what was shown and logged', { timeout }, async (name) => {
  const protocol = PROTOCOLS[name];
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
  const formats = Object.values(FORMATS).filter(protocol.supports);
  const credentials = fc.oneof(...formats.map((format) => fc.tuple(fc.constant(format), format.credentials)));

  async function share(format, issued, generated) {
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

  async function check([format, issue], generated) {
    const issued = await issue(issuer, holder);
    await world.approve(CLUB, 'save', { credentials: [issued.token] });
    const { asked, view, selections, answer } = await share(format, issued, generated);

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

    const [{ value: entry }] = await (await world.wallet.vault.records()).all(activity);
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

  await fc.assert(fc.asyncProperty(credentials, queries, check).afterEach(emptyWallet));
});
