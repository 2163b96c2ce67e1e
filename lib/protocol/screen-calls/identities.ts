import * as v from 'valibot';
import { patch } from '../../vault/collection.ts';
import { createIdentity, labelSchema, newIdentitySchema } from '../../wallet/identities/create.ts';
import { deleteIdentity, dependentsOf } from '../../wallet/identities/delete.ts';
import { identityDetails, identitySummary } from '../../wallet/identities/details.ts';
import { deactivateIdentity, editIdentity, editSchema } from '../../wallet/identities/edit.ts';
import { findByType, findChallenge, retainIdentity, retentionSchema } from '../../wallet/identities/gateways.ts';
import { lookUp } from '../../wallet/identities/look-up.ts';
import { switchIdentity, switchOptions } from '../../wallet/identities/options.ts';
import { exportIdentity, importIdentities } from '../../wallet/identities/portable.ts';
import { publishNow } from '../../wallet/identities/publish.ts';
import { identities } from '../../wallet/identities/stored.ts';
import { originSchema } from '../../wallet/sites/origin.ts';
import { noInput, pageEntries, unlockedCall } from './define.ts';

const did = v.string();
const byDid = v.object({ did });

export const identityCalls = {
  'identities.list': unlockedCall(v.object(pageEntries), async (query, { wallet, records }) => {
    const { items, next } = await records.page(identities, query);
    return { items: items.map((entry) => identitySummary(entry, wallet.now())), next };
  }),
  'identities.get': unlockedCall(v.object({ position: v.number() }), ({ position }, context) =>
    identityDetails(position, context),
  ),

  'identities.create': unlockedCall(newIdentitySchema, async (input, context) => {
    const made = await createIdentity(input, context);
    const entry = (await context.records.all(identities)).find(({ name }) => name === made);
    return { did: made, position: entry?.position };
  }),
  'identities.rename': unlockedCall(v.object({ did, label: labelSchema }), ({ did, label }, { records }) =>
    records.commit([patch(identities, did, { label: label || undefined })]),
  ),
  'identities.edit': unlockedCall(v.object({ did, edit: editSchema }), ({ did, edit }, context) =>
    editIdentity(did, edit, context),
  ),
  'identities.publish': unlockedCall(byDid, ({ did }, context) => publishNow(did, context)),
  'identities.deactivate': unlockedCall(byDid, ({ did }, context) => deactivateIdentity(did, context)),
  'identities.dependents.get': unlockedCall(byDid, ({ did }, context) => dependentsOf(did, context)),
  'identities.delete': unlockedCall(byDid, ({ did }, context) => deleteIdentity(did, context)),

  'identities.export': unlockedCall(v.object({ did, password: v.string() }), ({ did, password }, context) =>
    exportIdentity(did, password, context),
  ),
  'identities.import': unlockedCall(v.object({ texts: v.array(v.string()) }), ({ texts }, context) =>
    importIdentities(texts, context),
  ),

  'identities.options.list': unlockedCall(v.object({ origin: originSchema }), ({ origin }, context) =>
    switchOptions({ ...context, origin }),
  ),
  'identities.switch': unlockedCall(v.object({ origin: originSchema, did }), ({ origin, did }, context) =>
    switchIdentity(did, { ...context, origin }),
  ),

  'dids.get': unlockedCall(v.object({ text: v.string() }), ({ text }, { wallet }) => lookUp(wallet, text)),
  'dids.byType.get': unlockedCall(v.object({ type: v.number(), offset: v.number() }), ({ type, offset }, { wallet }) =>
    findByType(wallet, type, offset),
  ),
  'retention.challenge.get': unlockedCall(noInput, (_, { wallet }) => findChallenge(wallet)),
  'retention.submit': unlockedCall(retentionSchema, retainIdentity),
};
