import { readFileSync, statSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { eventually } from '../../support/eventually.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import type { Line } from '../table.ts';

const LIMIT_KB = 12;
const BUILD = new URL('../../../.output/chrome-mv3/', import.meta.url);

function injectedBytes(): number {
  const manifest: { content_scripts: { js: string[] }[] } = JSON.parse(
    readFileSync(new URL('manifest.json', BUILD), 'utf8'),
  );
  const files = manifest.content_scripts.flatMap(({ js }) => js);
  return files.reduce((sum, file) => sum + statSync(new URL(file, BUILD)).size, 0);
}

export async function footprint(stage: Stage): Promise<Line[]> {
  const wallet = await stage.walletWith(3);
  const kilobytes = injectedBytes() / 1000;

  const site = await wallet.openSite();
  await wallet.killBackground();
  const session = await wallet.native.newCDPSession(site.native);
  let hasWoken = false;
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    hasWoken ||= versions.some(({ runningStatus }) => runningStatus === 'starting' || runningStatus === 'running');
  });
  await session.send('ServiceWorker.enable');
  await site.goto(site.origin);
  await pause(4 * SETTLE_MS);
  const wokeUnasked = hasWoken;
  await site.call('did.current');
  await eventually('to see a call wake the background', async () => {
    if (!hasWoken) throw new Error('no start was reported');
  });
  await site.close();

  return [
    {
      work: 'Script added to every page',
      lanyard: `${kilobytes.toFixed(1)} KB`,
      target: { text: `At most ${LIMIT_KB} KB`, isMet: kilobytes <= LIMIT_KB },
    },
    {
      work: 'A page that never calls',
      lanyard: wokeUnasked ? 'Wakes the background' : 'Leaves the background asleep',
      target: { text: 'Asleep', isMet: !wokeUnasked },
    },
  ];
}
