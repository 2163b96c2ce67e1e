import * as v from 'valibot';
import type { Runtime } from 'webextension-polyfill';
import { within } from '../common/deadline.ts';
import { LIMITS } from '../common/limits.ts';
import { type Outcome, outcomeOf } from '../wallet/requests/outcome.ts';
import type { ScreenContext } from './screen-calls/define.ts';
import { type CallName, SCREEN_CALLS } from './screen-calls/index.ts';

const messageSchema = v.object({ call: v.picklist(Object.keys(SCREEN_CALLS) as CallName[]), input: v.unknown() });

/**
 * Gives no answer at all to anyone but the extension's own pages. A content script has the extension's id too,
 * so it is the sender's address that tells them apart.
 */
export function answerScreen(
  message: unknown,
  sender: Runtime.MessageSender,
  extensionUrl: string,
  context: ScreenContext,
): Promise<Outcome> | undefined {
  if (!sender.url?.startsWith(extensionUrl) || !v.is(messageSchema, message)) return undefined;
  const run = (): Promise<unknown> => SCREEN_CALLS[message.call].run(message.input, context);
  return outcomeOf(() => context.wallet.keepAlive(within(LIMITS.screenCallMs, run)));
}
