import * as v from 'valibot';
import { shortText } from '../../credentials/display.ts';
import { patch } from '../../vault/collection.ts';
import { recipientsOf } from '../../wallet/activity/recipients.ts';
import { credentialDetails, listCredentials } from '../../wallet/cards/browse.ts';
import { deleteCard } from '../../wallet/cards/delete.ts';
import { fileOrPasteSchema } from '../../wallet/cards/file-or-paste.ts';
import { importCredentials, previewImport } from '../../wallet/cards/import.ts';
import { originalOf } from '../../wallet/cards/read-import.ts';
import { checkNow } from '../../wallet/cards/refresh.ts';
import { credentials } from '../../wallet/cards/stored.ts';
import { noInput, pageEntries, unlockedCall } from './define.ts';

const byId = v.object({ id: v.string() });
const inputs = v.array(fileOrPasteSchema);

export const credentialCalls = {
  'credentials.count': unlockedCall(noInput, (_, { records }) => records.count(credentials)),
  'credentials.list': unlockedCall(
    v.object({
      ...pageEntries,
      skip: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 31))),
      search: v.optional(v.string()),
      kindNames: v.optional(v.record(v.string(), v.string())),
      only: v.optional(v.picklist(['valid', 'attention'])),
    }),
    (query, { wallet, records }) => listCredentials(records, query, wallet.now()),
  ),
  'credentials.get': unlockedCall(byId, ({ id }, { wallet, records }) => credentialDetails(records, id, wallet.now())),
  'credentials.rename': unlockedCall(v.object({ id: v.string(), name: v.string() }), ({ id, name }, { records }) =>
    records.commit([patch(credentials, id, { name: shortText(name) })]),
  ),
  'credentials.recipients': unlockedCall(byId, ({ id }, { records }) => recipientsOf(records, id)),
  'credentials.original': unlockedCall(byId, ({ id }, { records }) => originalOf(records, id)),
  'credentials.delete': unlockedCall(byId, ({ id }, { records }) => deleteCard(records, id)),
  'credentials.check': unlockedCall(v.partial(byId), ({ id }, { wallet, records, queue }) =>
    checkNow(id, { wallet, records, isAsked: async () => (await queue.prompts()).length > 0 }),
  ),
  'credentials.previewImport': unlockedCall(v.object({ inputs }), (input, context) =>
    previewImport(input.inputs, context),
  ),
  'credentials.import': unlockedCall(v.object({ inputs, ids: v.array(v.string()) }), (input, context) =>
    importCredentials(input.inputs, input.ids, context),
  ),
  'credentials.export': unlockedCall(v.object(pageEntries), async (query, { records }) => {
    const { items, next } = await records.page(credentials, query);
    return { tokens: items.map(({ value }) => value.token), next };
  }),
};
