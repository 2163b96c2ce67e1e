import { execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Demo } from '../../demo/demo.ts';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

// What npm and Playwright tell their children would make an inner run act as part of the outer one.
const INHERITED = /^(npm_(?!config_(registry|cache|userconfig))|PW_|PWTEST_|TEST_|NODE_OPTIONS$|FORCE_COLOR$|GIT_)/;
const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));

/** Gives the command's output, or throws with it. */
export async function run(cwd: string, [command = '', ...args]: string[], env = {}): Promise<string> {
  const options = { cwd, env: { ...environment, ...env }, maxBuffer: 64 * 1024 * 1024 };
  const { stdout } = await promisify(execFile)(command, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

export function toolOf(name: string): string {
  return path.join(CHECKOUT, 'node_modules', '.bin', name);
}

/** A repository whose one commit is the checkout as it is now, with nothing built. */
export async function commitCheckout(folder: string): Promise<void> {
  const listed = await run(CHECKOUT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of listed.split('\0').filter((name) => name && existsSync(path.join(CHECKOUT, name)))) {
    await cp(path.join(CHECKOUT, file), path.join(folder, file));
  }
  const git = ['git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const step of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']]) await run(folder, [...git, ...step]);
}

/** In place of an `npm ci`, which the install from git does in full. */
export function lendDependencies(folder: string): Promise<void> {
  return symlink(path.join(CHECKOUT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
}

/** Each file's SHA-256, by its path in the folder. */
export async function contentsOf(folder: string): Promise<Record<string, string>> {
  const contents: Record<string, string> = {};
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const file = path.join(entry.parentPath, entry.name);
    contents[path.relative(folder, file)] = createHash('sha256')
      .update(await readFile(file))
      .digest('hex');
  }
  return contents;
}

export interface Example {
  name: string;
  code: string;
  /** What the comments after its `console.log` calls say that it prints. */
  printed: string[];
}

/** Each script of the guide, which names its file in its first line. */
export async function guideExamples(): Promise<Example[]> {
  const guide = await readFile(path.join(CHECKOUT, 'docs', 'sites.md'), 'utf8');
  return [...guide.matchAll(/^```[jt]s\n(.*?)^```/gms)].map(([, code = '']) => {
    const name = /^\/\/ (\S+\.js)\n/.exec(code)?.[1];
    if (!name) throw new Error(`An example in the guide names no file:\n${code}`);
    return {
      name,
      code,
      printed: [...code.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, text = '']) => text),
    };
  });
}

/** A new project with the package installed from `source`, and `tools` in the checkout's versions. */
export async function createSite(folder: string, source: string, tools: string[] = []): Promise<void> {
  await mkdir(folder);
  await writeFile(path.join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const { packages } = JSON.parse(await readFile(path.join(CHECKOUT, 'package-lock.json'), 'utf8'));
  // The locked versions are in npm's cache already.
  const locked = tools.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
  await run(folder, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, ...locked]);
}

/** Serves a copy of the demo from a site's folder, where `lanyard-wallet` is the installed package. */
export async function startDemoIn(site: string): Promise<Demo> {
  // The site's own test runner would take up the demo's test.
  const filter = (file: string): boolean => !file.endsWith('.test.ts');
  await cp(path.join(CHECKOUT, 'demo'), path.join(site, 'demo'), { recursive: true, filter });
  // The licence office signs with a peer that the package does not bring.
  await mkdir(path.join(site, 'demo', 'node_modules'));
  await symlink(
    path.join(CHECKOUT, 'node_modules', '@owf'),
    path.join(site, 'demo', 'node_modules', '@owf'),
    'junction',
  );
  const script = `console.log(JSON.stringify(await (await import('./demo/demo.ts')).startDemo(0)))`;
  const server = spawn('node', ['--import', import.meta.resolve('tsx'), '--input-type=module', '--eval', script], {
    cwd: site,
    env: environment,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(server.stdout)) {
    return { ...JSON.parse(line), close: async () => void server.kill() };
  }
  throw new Error('The demo ended before it listened');
}
