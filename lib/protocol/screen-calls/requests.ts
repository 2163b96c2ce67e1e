import * as v from 'valibot';
import { ALTERNATIVES_AT_FIRST } from '../../common/limits.ts';
import { viewOf } from '../../wallet/requests/view-ahead.ts';
import { noInput, screenCall } from './define.ts';

const id = v.string();

export const requestCalls = {
  'requests.list': screenCall(noInput, (_, { queue }) => queue.prompts()),
  'requests.queue': screenCall(noInput, async (_, { queue }) => ({
    prompts: await queue.prompts(),
    justDone: queue.justDone(),
  })),
  'requests.view': screenCall(
    v.object({ id, limit: v.optional(v.number(), ALTERNATIVES_AT_FIRST) }),
    ({ id, limit }, { wallet, queue }) => viewOf(wallet, queue, id, limit),
  ),
  'requests.approve': screenCall(v.object({ id, choice: v.unknown() }), ({ id, choice }, { queue }) =>
    queue.approve(id, choice),
  ),
  'requests.deny': screenCall(v.object({ id }), ({ id }, { queue }) => queue.deny(id)),
  'requests.handOver': screenCall(v.object({ id }), ({ id }, { queue }) => queue.handOver(id)),
  'requests.denyAll': screenCall(noInput, (_, { queue }) => queue.denyAll()),
};
