import { report } from './report.ts';
import { type Sample, sample } from './sample.ts';

// Loaded by the extension's pages. Times are taken here, so that none includes a trip to the driver.

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);
const textOf = (selector: string): string | undefined => document.querySelector(selector)?.textContent;

/** Resolves in the first task after the frame that shows it. */
async function drawn(isThere: () => unknown): Promise<void> {
  await new Promise<void>((resolve) => {
    const look = (): void => {
      if (!isThere()) return;
      observer.disconnect();
      resolve();
    };
    const observer = new MutationObserver(look);
    observer.observe(document, { subtree: true, childList: true, characterData: true });
    look();
  });
  await nextFrame();
  await new Promise((resolve) => setTimeout(resolve));
}

/** Replaces the field's text, as one edit. */
function type(selector: string, text: string): HTMLInputElement {
  const input = document.querySelector(selector);
  if (!(input instanceof HTMLInputElement)) throw new Error(`${selector} is not a field`);
  input.focus();
  input.select();
  document.execCommand('insertText', false, text);
  return input;
}

const PASSWORD_FIELD = 'input[type="password"]';
const OUTCOME = '.sharing-outcome';
const CARD = '.card-grid .card';
const FOUND = '.credential-filters [role="status"]';
const cardAt = (place: number): string => `.card-grid [aria-posinset="${place}"] .card`;
const numberOn = (card: string): string | undefined => textOf(card)?.match(/M-\d{6}/)?.[0];
const foundCount = (): number => Number(textOf(FOUND)?.replace(/\D/g, ''));

const isInSight = (element: Element): boolean => {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
};

const probes = {
  async unlock(password: string): Promise<Sample> {
    await drawn(() => document.querySelector(PASSWORD_FIELD));
    const { form } = type(PASSWORD_FIELD, password);
    await nextFrame();
    return sample(() => {
      form?.requestSubmit();
      return drawn(() => textOf(CARD));
    }, foundCount);
  },

  /** The text must find another number of credentials than the list shows now. */
  async search(text: string): Promise<Sample> {
    await drawn(() => textOf(CARD));
    const before = foundCount();
    return sample(() => {
      type('input[type="search"]', text);
      return drawn(() => foundCount() !== before && textOf(CARD));
    }, foundCount);
  },

  async jumpToEnd(): Promise<Sample> {
    scrollTo({ top: 0, behavior: 'instant' });
    await drawn(() => textOf(cardAt(1)));
    const last = cardAt(foundCount());
    return sample(
      () => {
        scrollTo({ top: document.documentElement.scrollHeight, behavior: 'instant' });
        return drawn(() => textOf(last));
      },
      () => numberOn(last),
    );
  },

  /** Gives the time from each frame to the next, and how many showed a place whose card had not arrived. */
  async scroll(frames: number, pixelsPerFrame: number): Promise<{ gaps: number[]; unfilled: number }> {
    await drawn(() => textOf(CARD));
    const gaps: number[] = [];
    let unfilled = 0;
    for (let last = await nextFrame(); gaps.length < frames; ) {
      if ([...document.querySelectorAll('.card-grid [aria-busy="true"]')].some(isInSight)) unfilled++;
      scrollBy({ top: pixelsPerFrame, behavior: 'instant' });
      const now = await nextFrame();
      gaps.push(now - last);
      last = now;
    }
    if (scrollY < frames * pixelsPerFrame) throw new Error('The list did not scroll all the way');
    return { gaps, unfilled };
  },
};

declare global {
  var probe: typeof probes;
}

globalThis.probe = probes;

if (location.pathname === '/consent.html') {
  drawn(() => textOf(OUTCOME)).then(() => report({ at: Date.now(), says: `${textOf(OUTCOME)}` }));
}
