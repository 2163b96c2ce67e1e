import browser from 'webextension-polyfill';
import type { KeepAlive } from '../wallet/wallet.ts';

/** Both browsers stop a background after 30 s with no event and no call of an extension API. A fetch is neither. */
const BEAT_MS = 10_000;

export function createKeepAlive(): KeepAlive {
  let working = 0;
  let heartbeat: ReturnType<typeof setInterval> | undefined;
  // It stops at a beat, not with the work: short pieces in a row would otherwise never reach one.
  const beat = (): void => {
    if (working > 0) return void browser.runtime.getPlatformInfo();
    clearInterval(heartbeat);
    heartbeat = undefined;
  };
  return (work) => {
    working++;
    heartbeat ??= setInterval(beat, BEAT_MS);
    return work.finally(() => working--);
  };
}
