import { expect, test, vi } from 'vitest';
import { askAhead, findAskedAhead } from './ask-ahead.ts';

const { runtime, listeners } = vi.hoisted(() => {
  const listeners = new Set();
  const onMessage = { addListener: (one) => listeners.add(one), removeListener: (one) => listeners.delete(one) };
  return { listeners, runtime: { sendMessage: vi.fn(), onMessage } };
});
vi.mock('webextension-polyfill', () => ({ default: { runtime } }));

const announce = (changed) => {
  for (const listener of listeners) listener({ changed });
};

test('an answer is kept for its own input, until anything changes', async () => {
  runtime.sendMessage.mockResolvedValueOnce({ result: 'view' });
  await askAhead('requests.view', { id: 'one' });
  expect(findAskedAhead('requests.view', '{"id":"one"}').data).toBe('view');
  expect(findAskedAhead('requests.view', '{"id":"two"}')).toBeUndefined();
  announce('credentials');
  expect(findAskedAhead('requests.view', '{"id":"one"}')).toBeUndefined();
  expect(listeners.size).toBe(0);
});

test('an answer that a change overtook is not kept, and nor is an error', async () => {
  runtime.sendMessage.mockResolvedValueOnce({ result: { state: 'unlocked' } });
  const overtaken = askAhead('vault.status', {});
  announce('vault');
  await overtaken;
  expect(findAskedAhead('vault.status', '{}')).toBeUndefined();

  runtime.sendMessage.mockResolvedValueOnce({ failure: { code: 'internal', message: 'No' } });
  await expect(askAhead('vault.status', {})).rejects.toThrow('No');
  expect(findAskedAhead('vault.status', '{}')).toBeUndefined();
});
