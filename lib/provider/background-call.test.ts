import { afterEach, expect, it, vi } from 'vitest';
import { LIMITS } from '../common/limits.ts';
import { UNAVAILABLE } from '../protocol/page-messages.ts';
import { callBackground } from './background-call.ts';

const runtime = vi.hoisted(() => ({ id: 'lanyard' }));
vi.mock('wxt/browser', () => ({ browser: { runtime } }));
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

it('sends a call again for as long as a prompt may wait, with its age, but not for ever', () => {
  vi.useFakeTimers();
  vi.stubGlobal('document', {});
  const [sent, onReply] = [[], vi.fn()];
  runtime.connect = () => ({
    onMessage: { addListener() {} },
    onDisconnect: { addListener: (stopped) => setTimeout(stopped, 30_000) },
    postMessage: (message) => sent.push(message),
    disconnect() {},
  });
  callBackground('sign', '{}', onReply);
  vi.advanceTimersByTime(LIMITS.promptLifetimeMs + 2 * LIMITS.callMs);
  expect(onReply).not.toHaveBeenCalled();
  expect(sent.at(-1)).toEqual({ ...sent[0], age: expect.toSatisfy((age) => age >= LIMITS.promptLifetimeMs) });
  vi.runAllTimers();
  expect(onReply.mock.calls).toEqual([[UNAVAILABLE]]);
});
