import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import type { PreparedPrompt } from '../../lib/wallet/requests/kinds.ts';
import type { Outcome } from '../support/site.ts';
import type { Subject } from './subject.ts';

const POLL_MS = 40;

/** The prompt says that it could not be done, and waits for the person. */
export class PromptFailed extends Error {}

function defaultChoice({ kind, view }: PreparedPrompt): object {
  if (kind === 'connect') return { did: view.options[0]?.identity.did };
  return kind === 'share' ? { selections: view.defaults } : {};
}

/** One call of the site, which outlives the background, and the person who approves it with the defaults. */
export class SiteCall<Result> {
  readonly #subject: Subject;
  readonly #send: () => Promise<void>;
  #answered: Promise<void> | undefined;
  /** Made once, so a share that is approved again names the instance that it has spent, and wastes no other. */
  #choice: object | undefined;

  constructor(subject: Subject, method: string, options: object, check: (result: Result) => void = () => undefined) {
    this.#subject = subject;
    this.#send = async () => {
      const call = `window.web5.${method}(${JSON.stringify(options)})`;
      const ended = `${call}.then((value) => ({ value }), ({ code, message }) => ({ error: { code, message } }))`;
      const outcome = (await subject.site.evaluateSource(ended)) as Outcome<Result>;
      if ('error' in outcome) throw new Error(`${method} failed: ${outcome.error.message}`);
      check(outcome.value);
    };
  }

  /** Resolves as soon as the site has its answer. After `Interrupted` it may be run again, for the same call. */
  async run(): Promise<void> {
    this.#answered ??= this.#send();
    const answered = this.#answered;
    const over = new AbortController();
    await Promise.race([answered, this.#approve(over.signal).then(() => answered)]).finally(() => over.abort());
  }

  async #approve(over: AbortSignal): Promise<void> {
    const subject = this.#subject;
    let id = await subject.promptOfSite();
    while (!id) id = await pause(POLL_MS, undefined, { signal: over }).then(() => subject.promptOfSite());
    const prompt = await subject.call('requests.view', { id, limit: 1 });
    if (!prompt) return;
    this.#choice ??= defaultChoice(prompt);
    await subject.call('requests.approve', { id, choice: this.#choice });
    const left = prompt.kind === 'offer' && (await subject.call('requests.view', { id }));
    if (!left) return;
    assert.ok('failure' in left.view && left.view.failure, 'An approved offer waits, and does not say why');
    throw new PromptFailed(left.view.failure.message);
  }
}
