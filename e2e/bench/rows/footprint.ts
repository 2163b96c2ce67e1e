import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { currentBuild } from '../../support/release.ts';
import type { Stage } from '../stage.ts';
import { count, type Line } from '../table.ts';

const LIMIT_BYTES = 8000;
const IDLE_MS = 2000;

function injectedBytes(build: string): number {
  const manifest: { content_scripts: { js: string[] }[] } = JSON.parse(
    readFileSync(path.join(build, 'manifest.json'), 'utf8'),
  );
  const files = manifest.content_scripts.flatMap(({ js }) => js);
  return files.reduce((sum, file) => sum + statSync(path.join(build, file)).size, 0);
}

export async function footprint(stage: Stage): Promise<Line[]> {
  const wallet = await stage.walletWith(3);
  const bytes = injectedBytes(currentBuild(stage.browser));

  const site = await wallet.openSite();
  await wallet.killBackground();
  await site.goto(site.origin);
  await pause(IDLE_MS);
  // Once woken, it runs for 30 s.
  const wokeUnasked = await wallet.isBackgroundRunning();
  await site.call('did.current');
  if (!(await wallet.isBackgroundRunning())) throw new Error('A call was not seen to wake the background');
  await site.close();

  return [
    {
      work: 'Script added to every page',
      lanyard: `${count(bytes)} bytes`,
      target: { text: `At most ${count(LIMIT_BYTES)} bytes`, isMet: bytes <= LIMIT_BYTES },
    },
    {
      work: 'A page that never calls',
      lanyard: wokeUnasked ? 'Wakes the background' : 'Leaves the background asleep',
      target: { text: 'Asleep', isMet: !wokeUnasked },
    },
  ];
}
