import { describe, expect, it } from 'vitest';
import { BROWSER_NAMES, ensureBrowsers, findBrowser, type Machine } from './browsers.ts';

function machine(programs: string[], traits: Partial<Machine> = {}): Machine {
  return {
    platform: 'linux',
    env: { PATH: '/opt/bin:/usr/bin' },
    distribution: 'debian',
    isRoot: false,
    isProgram: (file) => programs.includes(file),
    run: () => expect.unreachable('nothing should be installed'),
    ...traits,
  };
}

describe('findBrowser', () => {
  it('prefers the setting to PATH', () => {
    const env = { PATH: '/usr/bin', LANYARD_CHROMIUM: '/my/chrome' };
    expect(findBrowser('chromium', machine(['/usr/bin/chromium', '/my/chrome'], { env }))).toBe('/my/chrome');
  });

  it('names a setting that is wrong', () => {
    const env = { PATH: '/usr/bin', LANYARD_FIREFOX: '/typo' };
    expect(() => findBrowser('firefox', machine(['/usr/bin/firefox'], { env }))).toThrow(/LANYARD_FIREFOX.*\/typo/);
  });

  it.each([
    ['linux', { PATH: '/opt/bin:/usr/bin' }, '/usr/bin/google-chrome'],
    ['darwin', {}, '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'],
    ['win32', { PROGRAMFILES: 'C:\\Program Files' }, 'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe'],
    ['win32', { PATH: 'C:\\a;C:\\b' }, 'C:\\b\\chrome.exe'],
  ] as const)('finds Chrome on %s with %j', (platform, env, program) => {
    expect(findBrowser('chromium', machine([program], { platform, env }))).toBe(program);
  });
});

describe('ensureBrowsers', () => {
  it('installs only what is missing, on Debian as root', () => {
    const programs = ['/usr/bin/chromium'];
    const commands: string[] = [];
    const run = (command: string, args: string[]) => {
      commands.push([command, ...args].join(' '));
      if (args.includes('firefox-esr')) programs.push('/usr/bin/firefox-esr');
    };
    ensureBrowsers(BROWSER_NAMES, machine(programs, { isRoot: true, run }));
    expect(commands).toEqual(['apt-get update', 'apt-get install --yes --no-install-recommends firefox-esr']);
  });

  it.each([
    [{}, 'sudo apt-get install chromium firefox-esr'],
    [{ isRoot: true, run: () => {} }, 'sudo apt-get install chromium firefox-esr'],
    [{ distribution: 'fedora', isRoot: true }, 'sudo dnf install chromium firefox'],
    [{ platform: 'darwin', distribution: undefined }, 'brew install --cask google-chrome firefox'],
    [{ platform: 'win32', distribution: undefined }, 'winget install Google.Chrome Mozilla.Firefox'],
  ] as const)('otherwise gives the command for %j', (traits, command) => {
    expect(() => ensureBrowsers(BROWSER_NAMES, machine([], traits))).toThrow(command);
  });
});
