import { screenCallFrom } from '../../support/screen-call.ts';
import { PASSWORD, type Wallet } from '../../support/wallet.ts';
import type { Stage } from '../stage.ts';
import type { Line } from '../table.ts';

const LIMIT_MB = 150;

/** Playwright has no session with a service worker, so the commands go by way of the browser's. */
async function measureHeap(wallet: Wallet): Promise<{ asFound: number; collected: number }> {
  const session = await wallet.native.browser()?.newBrowserCDPSession();
  const { targetInfos = [] } = (await session?.send('Target.getTargets')) ?? {};
  const worker = targetInfos.find(
    ({ type, url }) => type === 'service_worker' && url.startsWith(wallet.extensionOrigin),
  );
  if (!session || !worker) throw new Error('The background is not running');
  const { sessionId } = await session.send('Target.attachToTarget', { targetId: worker.targetId, flatten: false });
  let lastId = 0;
  const ask = (method: string): Promise<Record<string, number>> =>
    new Promise((resolve, reject) => {
      const asked = ++lastId;
      session.on('Target.receivedMessageFromTarget', ({ message }) => {
        const { id, result, error } = JSON.parse(message);
        if (id !== asked) return;
        if (error) reject(new Error(`${method} failed: ${error.message}`));
        else resolve(result);
      });
      session
        .send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id: asked, method }) })
        .catch(reject);
    });
  const megabytes = async (): Promise<number> => {
    const usage = await ask('Runtime.getHeapUsage');
    const parts = ['usedSize', 'embedderHeapUsedSize', 'backingStorageSize'];
    return parts.reduce((sum, part) => sum + Number(usage[part]), 0) / 1e6;
  };
  const asFound = await megabytes();
  await ask('HeapProfiler.collectGarbage');
  const collected = await megabytes();
  await session.detach();
  return { asFound, collected };
}

export async function heap(stage: Stage): Promise<Line[]> {
  const work = "The background's heap, after unlocking and searching 10,000";
  if (stage.browser === 'firefox') return [{ work, lanyard: "Not measured: Firefox's driver cannot read a heap" }];
  const wallet = await stage.walletWith(10_000);
  await wallet.killBackground();
  const tab = await wallet.openPage();
  await screenCallFrom(tab, 'vault.lock', {});
  await tab.evaluate((password) => probe.unlock(password), PASSWORD);
  await tab.evaluate(() => probe.search('gold'));
  const { asFound, collected } = await measureHeap(wallet);
  await tab.close();
  return [
    {
      work,
      lanyard: `${asFound.toFixed(0)} MB; ${collected.toFixed(0)} MB after a collection`,
      target: { text: `Under ${LIMIT_MB} MB`, isMet: asFound < LIMIT_MB },
    },
  ];
}
