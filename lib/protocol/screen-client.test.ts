import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { LIMITS } from '../common/limits.ts';
import { call, reloadAfterUpdate } from './screen-client.ts';

const runtime = vi.hoisted(() => ({}));
vi.mock('webextension-polyfill', () => ({ default: { runtime } }));

beforeEach(() => {
  vi.useFakeTimers();
  Object.assign(runtime, { id: 'lanyard', sendMessage: vi.fn(() => new Promise(() => undefined)) });
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

async function outcomeAfter(ms, name) {
  const settled = call(name, {}).catch(({ reason }) => reason);
  await vi.advanceTimersByTimeAsync(ms);
  return Promise.race([settled, 'pending']);
}

it('asks again where a page’s first message is lost', async () => {
  runtime.sendMessage.mockReturnValueOnce(new Promise(() => undefined)).mockResolvedValueOnce({ result: 'locked' });
  expect(await outcomeAfter(5000, 'vault.status')).toBe('locked');
});

it('says so within a minute where all of them are', async () => {
  expect(await outcomeAfter(60_000, 'vault.status')).toBe('interrupted');
});

it('ends any other call that is never answered, and does not repeat it', async () => {
  expect(await outcomeAfter(LIMITS.screenCallMs + 5000, 'requests.approve')).toBe('overdue');
  expect(runtime.sendMessage).toHaveBeenCalledOnce();
});

it('reloads a page that is cut off from the extension, once', () => {
  vi.stubGlobal('location', { reload: vi.fn() });
  reloadAfterUpdate();
  vi.advanceTimersByTime(5000);
  expect(location.reload).not.toHaveBeenCalled();
  runtime.id = undefined;
  vi.advanceTimersByTime(5000);
  expect(location.reload).toHaveBeenCalledOnce();
});

it.each([
  ['never answered', 'navigate', undefined, 1],
  ['never answered, and reloaded already', 'reload', undefined, 0],
  ['answered', 'navigate', { result: 'locked' }, 0],
])('reloads only a new page that hears nothing: %s', async (_, type, answer, reloads) => {
  vi.resetModules();
  const page = await import('./screen-client.ts');
  vi.stubGlobal('location', { reload: vi.fn() });
  vi.stubGlobal('performance', { getEntriesByType: () => [{ type }] });
  if (answer) runtime.sendMessage.mockResolvedValue(answer);
  page.reloadAfterUpdate();
  page.call('vault.status', {}).catch(() => undefined);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(location.reload).toHaveBeenCalledTimes(reloads);
});
