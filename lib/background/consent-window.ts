import browser from 'webextension-polyfill';
import { Serial } from '../common/serial.ts';
import { readSession } from '../vault/session-store.ts';
import { failureOf } from '../wallet/requests/outcome.ts';
import type { RequestQueue } from '../wallet/requests/request-queue.ts';
import { prepareViewsAhead } from '../wallet/requests/view-ahead.ts';
import type { Prompt } from '../wallet/requests/waiting-list.ts';
import type { Wallet } from '../wallet/wallet.ts';

const SESSION_KEY = 'consentWindow';
const SIZE = { width: 440, height: 700 };
/** Where the browser's window has the room, for an ID with a warning in a wordy language. */
const TALLEST = 780;
const MARGIN = 16;
/** Long enough to see a tick. The site has its answer by then. */
const LINGER_MS = 800;

/** `meanwhile` is called as soon as the browser has been asked, which then takes its time. */
async function createWindow(url: string, meanwhile: () => void): Promise<number | undefined> {
  const options = { url, type: 'popup' as const, focused: true, ...SIZE };
  try {
    const { left = 0, top = 0, width = 0, height = 0 } = await browser.windows.getLastFocused();
    const corner = { left: Math.round(left + width - SIZE.width - MARGIN), top: Math.round(top + MARGIN) };
    const fitting = Math.max(SIZE.height, Math.min(TALLEST, Math.round(height) - 2 * MARGIN));
    const creating = browser.windows.create({ ...options, ...corner, height: fitting });
    queueMicrotask(meanwhile);
    return (await creating).id;
  } catch {
    // Chrome refuses a place that is mostly off screen.
    return (await browser.windows.create(options)).id;
  }
}

/** A process loads its calendars and its messages at their first use, and the window will share the background's. */
function loadLanguage(): void {
  new Intl.DateTimeFormat(browser.i18n.getUILanguage(), { dateStyle: 'long', timeZone: 'UTC' }).format();
  browser.i18n.getMessage('@@ui_locale');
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
  const prepareView = prepareViewsAhead(wallet, queue);
  /** The window that is open for the waiting requests. The session has it too, for the next background. */
  let known: number | undefined;
  let lingering: number | undefined;

  const remember = (windowId: number | undefined): Promise<void> => {
    known = windowId;
    return known === undefined ? wallet.session.remove(SESSION_KEY) : wallet.session.set({ [SESSION_KEY]: known });
  };

  const closeLingering = async (windowId: number | undefined): Promise<void> => {
    if (windowId === undefined || windowId !== lingering) return;
    lingering = undefined;
    await browser.windows.remove(windowId).catch(() => undefined);
  };

  const open = async (prompt: Prompt): Promise<void> => {
    await closeLingering(lingering);
    const meanwhile = (): void => {
      prepareView(prompt);
      // In a later task, so that the view's first reads are under way.
      setTimeout(loadLanguage);
    };
    await remember(await createWindow(url, meanwhile));
  };

  const close = async (windowId: number): Promise<void> => {
    // Forgotten first, so that its closing is not taken for the person's.
    await remember(undefined);
    lingering = windowId;
    if (queue.justDone()) setTimeout(() => inTurn(() => closeLingering(windowId)), LINGER_MS);
    else await closeLingering(windowId);
  };

  const align = async (): Promise<void> => {
    const prompts = await queue.prompts();
    const [oldest] = prompts;
    browser.action.setBadgeText({ text: oldest ? String(prompts.length) : '' }).catch(failureOf);
    if (oldest && known === undefined) await open(oldest);
    else if (!oldest && known !== undefined) await close(known);
  };

  // Only at the start: later on, a window that is found may be one that is just closing.
  const adoptStray = async (): Promise<void> => {
    const stray = known === undefined ? await findStrayWindow(url) : undefined;
    if (stray !== undefined) await remember(stray);
  };

  const checkStillOpen = async (closed?: number): Promise<void> => {
    if (known === undefined || (known !== closed && (await browser.windows.get(known).catch(() => undefined)))) return;
    await queue.dismissAll();
    await remember(undefined);
  };

  const inTurn = (task: () => Promise<void>): void => void turns.run(task).catch(failureOf);
  wallet.onChange((topic) => topic === 'requests' && inTurn(align));
  browser.windows.onRemoved.addListener((windowId) => inTurn(() => checkStillOpen(windowId)));
  inTurn(async () => {
    known = await readSession<number>(wallet.session, SESSION_KEY);
    await checkStillOpen();
  });
  inTurn(adoptStray);
  inTurn(align);
}
