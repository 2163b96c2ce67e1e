import { spawnSync } from 'node:child_process';
import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

export const BROWSER_NAMES = ['chromium', 'firefox'] as const;
export type BrowserName = (typeof BROWSER_NAMES)[number];

/** What the search needs to know about this computer. */
export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  /** The `ID` of /etc/os-release. */
  distribution: string | undefined;
  isRoot: boolean;
  isProgram(file: string): boolean;
  run(command: string, args: string[]): void;
}

const BROWSERS = {
  chromium: {
    setting: 'LANYARD_CHROMIUM',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    macOs: ['Chromium.app/Contents/MacOS/Chromium', 'Google Chrome.app/Contents/MacOS/Google Chrome'],
    windows: ['Chromium\\Application\\chrome.exe', 'Google\\Chrome\\Application\\chrome.exe'],
    packages: { debian: 'chromium', other: 'chromium', brew: 'google-chrome', winget: 'Google.Chrome' },
  },
  firefox: {
    setting: 'LANYARD_FIREFOX',
    commands: ['firefox', 'firefox-esr'],
    macOs: ['Firefox.app/Contents/MacOS/firefox'],
    windows: ['Mozilla Firefox\\firefox.exe'],
    packages: { debian: 'firefox-esr', other: 'firefox', brew: 'firefox', winget: 'Mozilla.Firefox' },
  },
};

const LINUX_INSTALLERS = new Map([
  ['ubuntu', 'sudo snap install'],
  ['fedora', 'sudo dnf install'],
  ['arch', 'sudo pacman -S'],
  ['alpine', 'sudo apk add'],
]);

function readDistribution(): string | undefined {
  try {
    return /^ID="?([\w-]+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

const THIS_MACHINE: Machine = {
  platform: process.platform,
  env: process.env,
  distribution: readDistribution(),
  isRoot: process.getuid?.() === 0,
  isProgram(file) {
    try {
      accessSync(file, constants.X_OK);
      return statSync(file).isFile();
    } catch {
      return false;
    }
  },
  run(command, args) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    spawnSync(command, args, { stdio: 'inherit', env });
  },
};

function usualPlaces(name: BrowserName, { platform, env }: Machine): string[] {
  const { commands, macOs, windows } = BROWSERS[name];
  const { join, delimiter } = platform === 'win32' ? path.win32 : path.posix;
  const within = (folders: (string | undefined)[], files: string[]): string[] =>
    files.flatMap((file) => folders.flatMap((folder) => (folder ? [join(folder, file)] : [])));
  const programs = platform === 'win32' ? commands.map((command) => `${command}.exe`) : commands;
  const onPath = within(env.PATH?.split(delimiter) ?? [], programs);
  if (platform === 'darwin') return [...onPath, ...within(['/Applications', join(homedir(), 'Applications')], macOs)];
  if (platform !== 'win32') return onPath;
  return [...onPath, ...within([env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA], windows)];
}

/** The setting, then PATH, then where installers put it. A wrong setting is an error, never passed over. */
export function findBrowser(name: BrowserName, machine: Machine = THIS_MACHINE): string | undefined {
  const { setting } = BROWSERS[name];
  const chosen = machine.env[setting];
  if (!chosen) return usualPlaces(name, machine).find((file) => machine.isProgram(file));
  if (!machine.isProgram(chosen)) throw new Error(`${setting} is set to ${chosen}, which is not a program.`);
  return chosen;
}

function installCommand(names: BrowserName[], { platform, distribution }: Machine): string {
  const packages = (source: 'debian' | 'other' | 'brew' | 'winget'): string =>
    names.map((name) => BROWSERS[name].packages[source]).join(' ');
  if (platform === 'darwin') return `brew install --cask ${packages('brew')}`;
  if (platform === 'win32') return `winget install ${packages('winget')}`;
  const installer = LINUX_INSTALLERS.get(distribution ?? '');
  return installer ? `${installer} ${packages('other')}` : `sudo apt-get install ${packages('debian')}`;
}

/** Installs what is missing where that needs nobody's password, and otherwise throws the one command to run. */
export function ensureBrowsers(names: readonly BrowserName[], machine: Machine = THIS_MACHINE): void {
  const missing = (): BrowserName[] => names.filter((name) => !findBrowser(name, machine));
  const packages = missing().map((name) => BROWSERS[name].packages.debian);
  if (packages.length > 0 && machine.distribution === 'debian' && machine.isRoot) {
    // One unreachable source fails the update, though the lists that did arrive may be enough.
    machine.run('apt-get', ['update']);
    machine.run('apt-get', ['install', '--yes', '--no-install-recommends', ...packages]);
  }
  const absent = missing();
  if (absent.length === 0) return;
  const settings = absent.map((name) => BROWSERS[name].setting).join(' and ');
  throw new Error(
    `Could not find ${absent.join(' or ')}. Run this, or set ${settings} to the program's path:\n\n` +
      `  ${installCommand(absent, machine)}\n`,
  );
}
