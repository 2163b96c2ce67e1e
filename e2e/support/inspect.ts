import { writeFile } from 'node:fs/promises';
import { expect, test } from './fixtures.ts';
import type { Tab } from './tab.ts';

/** Stands for a font a quarter wider than the system's own, and needs none installed. */
const WIDE_FONT = '* { letter-spacing: 0.14em !important; word-spacing: 0.16em !important }';

/** Runs in a screen, under the rules in `css`: what scrolls sideways, and each host that is not wholly in view. */
function findOverflow(css: string): string[] {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets = [sheet];
  const scrolling = [document.documentElement, ...document.querySelectorAll('dialog, main')]
    .filter((frame) => frame.scrollWidth > frame.clientWidth)
    .map((frame) => {
      const edge = frame.getBoundingClientRect().right;
      const culprit = [...frame.querySelectorAll('*')].find((it) => it.getBoundingClientRect().right > edge);
      return `${frame.localName} is ${frame.scrollWidth} px wide, by ${culprit?.outerHTML.slice(0, 200)}`;
    });
  const isCut = (host: Element, frame: Element | null): boolean => {
    if (!frame) return false;
    const [inner, outer] = [host.getBoundingClientRect(), frame.getBoundingClientRect()];
    const sticksOut = Math.max(inner.right - outer.right, outer.left - inner.left, inner.bottom - outer.bottom) > 1;
    return (sticksOut && /hidden|clip/.test(getComputedStyle(frame).overflow)) || isCut(host, frame.parentElement);
  };
  // The sign about the previous request names its host to screen readers alone.
  const drawn = document.querySelectorAll('.origin:not(.done-toast .visually-hidden *)');
  const cut = [...drawn].filter((host) => isCut(host, host.parentElement));
  document.adoptedStyleSheets = [];
  return [...scrolling, ...cut.map((host) => `${host.textContent} is cut`)];
}

/** Checks a screen with axe and for overflow. `LANYARD_PICTURES=1` leaves its picture in test-results/. */
export async function inspect(tab: Tab, name: string): Promise<void> {
  const canEmulate = test.info().project.name === 'chromium';
  for (const colorScheme of canEmulate ? (['dark', 'light'] as const) : (['light'] as const)) {
    // Without motion, no colour is caught halfway through a transition.
    if (canEmulate) await tab.native.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    if (process.env.LANYARD_PICTURES)
      await writeFile(test.info().outputPath(`${name}-${colorScheme}.png`), await tab.screenshot());
    expect.soft(await tab.accessibilityViolations(), `${name}, ${colorScheme}`).toEqual([]);
  }
  expect.soft(await tab.evaluate(findOverflow, ''), `${name} overflows`).toEqual([]);
  expect.soft(await tab.evaluate(findOverflow, WIDE_FONT), `${name} overflows in a wide font`).toEqual([]);
}

export async function inspectPrompt(prompt: Tab, button: string, name: string): Promise<void> {
  await expect.poll(() => prompt.button(button).isEnabled()).toBe(true);
  await inspect(prompt, name);
}

/** The label or the text of what has the keyboard's focus. */
export function focused(tab: Tab): Promise<string | null | undefined> {
  return tab.evaluate(() => {
    const element = document.activeElement as HTMLInputElement;
    return element.ariaLabel ?? (element.labels?.[0] ?? element).textContent;
  });
}

/** Opens the dialog of each button in turn. Escape must close it, and give the focus back to that button. */
export async function inspectDialogs(tab: Tab, page: string, ...buttons: string[]): Promise<void> {
  for (const button of buttons) {
    await tab.button(button).nth(0).press();
    await tab.css('dialog .actions').waitFor();
    await inspect(tab, `${page} ${button}`);
    await tab.pressKeys('Escape');
    await tab.css('dialog').waitUntilGone();
    expect.soft(await focused(tab), `the focus after ${button}`).toBe(button);
  }
}
