import browser from 'webextension-polyfill';
import { within } from '../common/deadline.ts';
import { Web5Error } from '../common/errors.ts';
import { isJsonObject } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import type { Outcome } from '../wallet/requests/outcome.ts';
import type { CallName, InputOf, OutputOf } from './screen-calls/index.ts';

/** Calls that do no harm when they arrive twice. Any other reports the interruption, and the person looks. */
const REPEATABLE = /^requests\.|\.(status|list|get|count|unlock|lock|touch|previewImport|inspect)$/;
const ATTEMPTS = 5;
const TOUCH_INTERVAL_MS = 10_000;
const UPDATE_CHECK_MS = 1000;
const SILENT_CHECKS = 8;

let hasBeenAnswered = false;

/** A message that is sent while the extension updates may get neither an answer nor an error. */
function patienceFor(name: CallName, attempt: number): number {
  // Every page starts with this one, and it is quick. For any other, the background's own deadline comes first.
  if (name !== 'vault.status') return LIMITS.screenCallMs + 5000;
  return hasBeenAnswered ? 3000 * attempt : 4000;
}

/** Asks the background. It rejects with a `Web5Error`, whose `reason` a screen can put into words. */
export async function call<Name extends CallName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  for (let attempt = 1; attempt <= (REPEATABLE.test(name) ? ATTEMPTS : 1); attempt++) {
    const send = (): Promise<Outcome<OutputOf<Name>> | undefined> => browser.runtime.sendMessage({ call: name, input });
    const outcome = await within(patienceFor(name, attempt), send).catch((error: unknown) => {
      if (error instanceof Web5Error && name !== 'vault.status') throw error;
    });
    hasBeenAnswered ||= Boolean(outcome);
    if (outcome && 'failure' in outcome) {
      throw new Web5Error(outcome.failure.code, outcome.failure.message, { reason: outcome.failure.reason });
    }
    if (outcome) return outcome.result;
    await new Promise((resolve) => setTimeout(resolve, 100 * attempt));
  }
  throw new Web5Error('unavailable', 'The wallet was interrupted before it answered', { reason: 'interrupted' });
}

/**
 * Calls `listener` when one of `topics` changes: `vault`, `requests`, `settings`, or a store of records such as
 * `credentials`. A background that has just started names every topic, since it may have died before telling.
 */
export function onChange(topics: readonly string[], listener: () => void): () => void {
  return onAnyChange((topic) => ['*', ...topics].includes(topic) && listener());
}

export function onAnyChange(listener: (topic: string) => void): () => void {
  const receive = (message: unknown): undefined => {
    if (isJsonObject(message) && typeof message.changed === 'string') listener(message.changed);
  };
  browser.runtime.onMessage.addListener(receive);
  return () => browser.runtime.onMessage.removeListener(receive);
}

/**
 * A page that the browser leaves open over an update is cut off from the new version until it is loaded again. One that
 * opens during the update may never be answered: it has nothing to lose, and is loaded again once.
 */
export function reloadAfterUpdate(): void {
  const isReloaded = performance
    .getEntriesByType('navigation')
    .some((entry) => 'type' in entry && entry.type === 'reload');
  let checks = 0;
  const checking = setInterval(() => {
    const isUnheard = ++checks >= SILENT_CHECKS && !hasBeenAnswered && !isReloaded;
    if (browser.runtime?.id !== undefined && !isUnheard) return;
    clearInterval(checking);
    location.reload();
  }, UPDATE_CHECK_MS);
}

/** Holds off the auto-lock while the person is using this page. */
export function reportActivity(): void {
  let lastReport = 0;
  const report = (): void => {
    if (Date.now() - lastReport < TOUCH_INTERVAL_MS) return;
    lastReport = Date.now();
    call('vault.touch', {}).catch(() => undefined);
  };
  for (const type of ['pointerdown', 'keydown', 'wheel'])
    addEventListener(type, report, { capture: true, passive: true });
}
