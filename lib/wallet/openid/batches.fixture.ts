import { LICENCE_NAMESPACE, LICENCE_TYPE } from '../../../e2e/peers/mdoc-issuer.ts';
import { IDENTITY_TYPE } from '../../../e2e/peers/openid-credentials.ts';
import { batchView } from '../cards/batch-views.ts';
import { allCards } from '../cards/stored.ts';
import { QUICK_SECRET } from '../wallet.fixture.ts';
import { ISSUER, openidWorld } from './openid.fixture.ts';
import { refillDue } from './refill.ts';

export const HOUR = 3_600_000;
export const [SHOP, BAR] = ['https://shop.example', 'https://bar.example'];

/** For each of the issuer's configurations, a query for one claim. */
export const QUERIES = {
  identity: { format: 'dc+sd-jwt', meta: { vct_values: [IDENTITY_TYPE] }, claims: [{ path: ['age_over_18'] }] },
  membership: { format: 'jwt_vc_json', meta: { type_values: [['MembershipCredential']] } },
  licence: {
    format: 'mso_mdoc',
    meta: { doctype_value: LICENCE_TYPE },
    claims: [{ path: [LICENCE_NAMESPACE, 'age_over_18'] }],
  },
  linked: { format: 'ldp_vc', meta: { type_values: [['Membership']] } },
};

/** A wallet that has taken an offer from an issuer of batches. */
export async function worldWithBatch(options, ids = ['identity']) {
  const world = await openidWorld(options);
  const records = () => world.wallet.vault.records();
  const context = async () => ({
    wallet: world.wallet,
    records: await records(),
    isAsked: async () => (await world.queue.prompts()).length > 0,
  });
  async function prompt(origin = SHOP, query = QUERIES[ids[0]]) {
    const dcql_query = { credentials: [{ id: 'card', ...query }] };
    const data = { response_type: 'vp_token', response_mode: 'dc_api', nonce: crypto.randomUUID(), dcql_query };
    const params = [{ protocol: 'openid4vp-v1-unsigned', data }];
    const call = await world.ask(origin, 'digitalRequest', params);
    const { sharing } = await call.view();
    const approve = (members = {}) =>
      world.queue.approve(call.id, { selections: sharing.defaults.map((one) => ({ ...one, ...members })) });
    async function share(members = {}) {
      await approve(members);
      return (await call.outcome).result.data.vp_token.card[0];
    }
    return { ...call, params, sharing, offer: sharing.queries[0].offers[0], approve, share };
  }
  await world.takeOffer({ ids });
  return Object.assign(world, {
    records,
    context,
    prompt,
    present: async (...args) => (await prompt(...args)).share(),
    cards: async () => allCards(await records()),
    batch: async (index = 0) => batchView(await records(), (await world.cards())[index].id),
    /** Time passes, the person unlocks, and the background makes its round. Gives what the issuer was asked. */
    async round(milliseconds) {
      world.clock.time += milliseconds;
      await world.wallet.vault.unlock(QUICK_SECRET);
      world.restart();
      world.servers.requests.length = 0;
      await refillDue(await context());
      return world.servers.requests.map((url) => url.replace(ISSUER, ''));
    },
  });
}
