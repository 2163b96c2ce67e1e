import { ALTERNATIVES_AT_FIRST } from '../../lib/common/limits.ts';
import { askAhead } from '../data/ask-ahead.ts';

/** After this long the window shows that it is loading. */
const PATIENCE_MS = 200;

async function askForOldestRequest(): Promise<void> {
  const [oldest] = (await askAhead('requests.queue', {})).prompts;
  if (oldest) await askAhead('requests.view', { id: oldest.id, limit: ALTERNATIVES_AT_FIRST });
}

/** Asks for all that the consent window opens with, so that it is drawn once. It shows any error itself. */
export function firstAnswers(): Promise<unknown> {
  return Promise.race([
    Promise.allSettled([askForOldestRequest(), askAhead('vault.status', {}), askAhead('vault.migration', {})]),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MS)),
  ]);
}
