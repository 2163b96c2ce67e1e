import { beforeEach, expect, it, vi } from 'vitest';
import { readPage } from './capture-page.ts';

const tabs = vi.hoisted(() => {
  const event = () => {
    const listeners = new Set();
    return {
      listeners,
      addListener: (listener) => listeners.add(listener),
      removeListener: (listener) => listeners.delete(listener),
      fire: (...args) => [...listeners].map((listener) => listener(...args)),
    };
  };
  return { onActivated: event(), onUpdated: event(), get: vi.fn(), captureVisibleTab: vi.fn() };
});
vi.mock('webextension-polyfill', () => ({ default: { tabs } }));
// Every supported browser has it, and Node 20 does not.
URL.parse ??= (url) => (URL.canParse(url) ? new URL(url) : null);

const page = { tabId: 7, origin: 'https://shop.example' };
const show = (url, active = true) => tabs.get.mockResolvedValue({ url, active, windowId: 1 });

beforeEach(() => {
  show('https://shop.example/login');
  tabs.captureVisibleTab.mockReset().mockResolvedValue('picture');
});

it('reads a page that stays, whatever other tabs do, and then stops listening', async () => {
  const read = async (picture) => tabs.onUpdated.fire(8, { url: 'https://other.example/' }) && picture;
  expect(await readPage(page, read)).toBe('picture');
  expect(tabs.onUpdated.listeners.size + tabs.onActivated.listeners.size).toBe(0);
});

it('takes no picture of another site than the popup names', async () => {
  show('https://shop.example:8443/');
  expect(await readPage(page, async () => 'code')).toBeUndefined();
  expect(tabs.captureVisibleTab).not.toHaveBeenCalled();
});

it.each([
  ['goes to another site', () => show('https://other.example/')],
  ['goes behind another', () => show('https://shop.example/login', false)],
  ['goes away and comes back', () => tabs.onUpdated.fire(7, { url: 'https://other.example/' })],
  ['is hidden for a moment', () => tabs.onActivated.fire({ tabId: 8 })],
])('drops what was read where the tab %s', async (_, move) => {
  expect(await readPage(page, async () => move() && 'code')).toBeUndefined();
});
