import * as v from 'valibot';
import { batchView, changedCards, dismissChange } from '../../wallet/cards/batch-views.ts';
import { batchProgress } from '../../wallet/cards/progress.ts';
import { refillNow } from '../../wallet/openid/refill.ts';
import { noInput, unlockedCall } from './define.ts';

const byId = v.object({ id: v.string() });

export const batchCalls = {
  'batches.get': unlockedCall(byId, ({ id }, { records }) => batchView(records, id)),
  'batches.fetch': unlockedCall(byId, ({ id }, context) => refillNow(id, context)),
  'batches.progress': unlockedCall(noInput, async (_, { wallet }) => batchProgress(wallet)),
  'batches.changed': unlockedCall(noInput, (_, { wallet, records }) => changedCards(records, wallet.now())),
  'batches.dismissChange': unlockedCall(byId, ({ id }, { records }) => dismissChange(records, id)),
};
