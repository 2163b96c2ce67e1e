import { literal } from './script.ts';
import type { Tab } from './tab.ts';
import type { Wallet } from './wallet.ts';

type Scope = typeof globalThis;

/**
 * Runs a function on the running background's global object, to make the browser under it fail. The change lasts
 * until the background stops. Firefox is reached through `screen`, an extension page that must stay open till then.
 */
export async function inBackground<Args extends unknown[], Result>(
  wallet: Wallet,
  screen: Tab,
  change: (scope: Scope, ...args: Args) => Result,
  ...args: Args
): Promise<Awaited<Result>> {
  // tsx wraps named functions in calls to __name, which the background does not have.
  const applied = `(scope, __name = (named) => named) => (${change})(scope, ...${literal(args)})`;
  if (wallet.extensionOrigin.startsWith('moz-extension:'))
    return (await screen.evaluateSource(`browser.runtime.getBackgroundPage().then(${applied})`)) as Awaited<Result>;
  const worker = wallet.native.serviceWorkers().findLast((one) => one.url().startsWith(wallet.extensionOrigin));
  if (!worker) throw new Error('The background is not running');
  return worker.evaluate<Awaited<Result>>(`(${applied})(globalThis)`);
}
