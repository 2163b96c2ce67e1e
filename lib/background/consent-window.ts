import browser from 'webextension-polyfill';
import { Serial } from '../common/serial.ts';
import { readSession } from '../vault/session-store.ts';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { RequestQueue } from '../wallet/requests/request-queue.ts';
import type { Wallet } from '../wallet/wallet.ts';

const SESSION_KEY = 'consentWindow';
const SIZE = { width: 440, height: 700 };
/** Where the browser's window has the room, for an ID with a warning in a wordy language. */
const TALLEST = 780;
const MARGIN = 16;
/** Long enough to see a tick. The site has its answer by then. */
const LINGER_MS = 800;

async function createWindow(url: string): Promise<number | undefined> {
  const options = { url, type: 'popup' as const, focused: true, ...SIZE };
  try {
    const { left = 0, top = 0, width = 0, height = 0 } = await browser.windows.getLastFocused();
    const corner = { left: Math.round(left + width - SIZE.width - MARGIN), top: Math.round(top + MARGIN) };
    const fitting = Math.max(SIZE.height, Math.min(TALLEST, Math.round(height) - 2 * MARGIN));
    return (await browser.windows.create({ ...options, ...corner, height: fitting })).id;
  } catch {
    // Chrome refuses a place that is mostly off screen.
    return (await browser.windows.create(options)).id;
  }
}

/** A window that the last background opened just before it died. */
async function findStrayWindow(url: string): Promise<number | undefined> {
  const [context] = await browser.runtime.getContexts({ documentUrls: [url] });
  const window = context && (await browser.windows.get(context.windowId).catch(() => undefined));
  return window?.type === 'popup' ? window.id : undefined;
}

/** Keeps one consent window open while requests wait, and none otherwise. Closing it denies them all. */
export function manageConsentWindow(wallet: Wallet, queue: RequestQueue): void {
  const url = browser.runtime.getURL('/consent.html');
  const turns = new Serial();
  const openWindow = (): Promise<number | undefined> => readSession<number>(wallet.session, SESSION_KEY);

  let lingering: number | undefined;

  const closeLingering = async (windowId: number | undefined): Promise<void> => {
    if (windowId === undefined || windowId !== lingering) return;
    lingering = undefined;
    await browser.windows.remove(windowId).catch(() => undefined);
  };

  const align = async (): Promise<void> => {
    const [{ length: waiting }, known] = await Promise.all([queue.prompts(), openWindow()]);
    await browser.action.setBadgeText({ text: waiting > 0 ? String(waiting) : '' });
    if (waiting > 0 && known === undefined) {
      await closeLingering(lingering);
      await wallet.session.set({ [SESSION_KEY]: await createWindow(url) });
    } else if (waiting === 0 && known !== undefined) {
      // Forgotten first, so that its closing is not taken for the person's.
      await wallet.session.remove(SESSION_KEY);
      lingering = known;
      if (queue.justDone()) setTimeout(() => inTurn(() => closeLingering(known)), LINGER_MS);
      else await closeLingering(known);
    }
  };

  // Only at the start: later on, a window that is found may be one that is just closing.
  const adoptStray = async (): Promise<void> => {
    const stray = (await openWindow()) === undefined ? await findStrayWindow(url) : undefined;
    if (stray !== undefined) await wallet.session.set({ [SESSION_KEY]: stray });
  };

  const checkStillOpen = async (closed?: number): Promise<void> => {
    const known = await openWindow();
    if (known === undefined || (known !== closed && (await browser.windows.get(known).catch(() => undefined)))) return;
    await queue.denyAll();
    await wallet.session.remove(SESSION_KEY);
  };

  const inTurn = (task: () => Promise<void>): void => void turns.run(task).catch(failureOf);
  wallet.onChange((topic) => topic === 'requests' && inTurn(align));
  browser.windows.onRemoved.addListener((windowId) => inTurn(() => checkStillOpen(windowId)));
  inTurn(checkStillOpen);
  inTurn(adoptStray);
  inTurn(align);
}
