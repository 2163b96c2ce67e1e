import { cp, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bundle } from './bundle.ts';

/** A copy of a built extension whose screens load page/probes.ts first. No driver can add a script to Firefox's. */
export async function probedCopyOf(build: string): Promise<string> {
  const copy = await mkdtemp(path.join(tmpdir(), 'lanyard-probed-'));
  await cp(build, copy, { recursive: true });
  await writeFile(path.join(copy, 'probes.js'), await bundle('probes'));
  for (const name of ['consent.html', 'wallet.html']) {
    const page = await readFile(path.join(copy, name), 'utf8');
    await writeFile(path.join(copy, name), page.replace('<script', '<script defer src="/probes.js"></script><script'));
  }
  return copy;
}
