import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, mkdtemp, rename, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { BrowserName } from '../scripts/browsers.ts';

/** The last release that stored version 1. Updates are tested from it, and the benchmark compares with it. */
export const RELEASE = '0675954';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BUILDS = { chromium: ['chrome', 'chrome-mv3'], firefox: ['firefox', 'firefox-mv3'] } as const;
const run = promisify(execFile);

export const currentBuild = (browser: BrowserName): string => path.join(ROOT, '.output', BUILDS[browser][1]);

/** The folder of the released extension. It is built once from git, with the packages that are installed now. */
export async function releasedBuild(browser: BrowserName): Promise<string> {
  const [target, name] = BUILDS[browser];
  const kept = path.join(ROOT, '.output', `${RELEASE}-${name}`);
  if (existsSync(kept)) return kept;
  const cwd = await mkdtemp(path.join(tmpdir(), 'lanyard-release-'));
  try {
    await run('git', ['archive', '--output', path.join(cwd, 'source.tar'), RELEASE], { cwd: ROOT }).catch((cause) => {
      throw new Error(`This clone lacks the release ${RELEASE}. Run: git fetch --unshallow`, { cause });
    });
    await run('tar', ['-xf', 'source.tar'], { cwd });
    await symlink(path.join(ROOT, 'node_modules'), path.join(cwd, 'node_modules'), 'junction');
    await run(process.execPath, ['node_modules/wxt/bin/wxt.mjs', 'build', '-b', target], { cwd });
    await cp(path.join(cwd, '.output', name), `${kept}.part`, { recursive: true });
    await rename(`${kept}.part`, kept);
    return kept;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
