// biome-ignore-all lint/performance/useDomNodeTextContent: tests read what is drawn, not what is hidden.
// These functions run in the page, from their source text, so each uses nothing from outside itself.

/** A whole text, or the source and flags of a regular expression. */
export type Pattern = string | [source: string, flags: string];

export type Step =
  | { role: string; name?: Pattern }
  | { label: Pattern }
  | { caption: Pattern }
  | { css: string }
  | { containing: Pattern }
  | { nth: number };

declare const axe: {
  setup(): void;
  teardown(): void;
  commons: {
    aria: { getRole(element: Element): string | null };
    dom: { isVisibleToScreenReaders(element: Element): boolean };
    text: { accessibleText(element: Element): string };
  };
};

/** axe-core computes roles and names, so they are the same in both browsers. */
export function locate(steps: Step[]): Element[] {
  const tidy = (text: string): string =>
    text
      .replace(/[\u2066-\u2069]/g, '')
      .replace(/\s+/g, ' ')
      .trim();
  const fits = (text: string, pattern: Pattern, whole: boolean): boolean => {
    if (typeof pattern !== 'string') return new RegExp(...pattern).test(tidy(text));
    return whole ? tidy(text) === pattern : tidy(text).includes(pattern);
  };
  const exposed = (element: Element, name: Pattern | undefined): boolean =>
    element.checkVisibility() &&
    axe.commons.dom.isVisibleToScreenReaders(element) &&
    (name === undefined || fits(axe.commons.text.accessibleText(element), name, true));
  const narrow = (found: Element[], step: Step): Element[] => {
    const inside = (css: string): Element[] => [...new Set(found.flatMap((it) => [...it.querySelectorAll(css)]))];
    if ('css' in step) return inside(step.css);
    if ('nth' in step) return found.slice(step.nth).slice(0, 1);
    if ('label' in step) return inside('input, textarea, select').filter((it) => exposed(it, step.label));
    if ('caption' in step) {
      return inside('button').filter((it) => it.checkVisibility() && fits(it.textContent, step.caption, true));
    }
    if ('containing' in step) return found.filter((it) => fits((it as HTMLElement).innerText, step.containing, false));
    return inside('*').filter((it) => axe.commons.aria.getRole(it) === step.role && exposed(it, step.name));
  };
  const usesAxe = steps.some((step) => 'role' in step || 'label' in step);
  if (usesAxe) axe.setup();
  try {
    return steps.reduce(narrow, [document.documentElement]);
  } finally {
    if (usesAxe) axe.teardown();
  }
}

export function single(found: Element[]): Element {
  if (found.length === 1 && found[0]) return found[0];
  throw new Error(
    `${found.length} found at ${location.href}, which shows:\n${document.body?.innerText.slice(0, 1500)}`,
  );
}

export function drawnText(element: Element): string {
  return (element as HTMLElement).innerText;
}

export function isEnabled(element: Element): boolean {
  return !element.matches(':disabled') && !element.closest('[aria-disabled="true"], [inert]');
}

/**
 * Gives the point to click. Until a click lands on the element, any other is swallowed: the page may shift
 * between now and then, and a press must never hit the button next to the one that was meant.
 */
export function aim(element: Element): { x: number; y: number } {
  const parts = [element, ...((element as HTMLInputElement).labels ?? [])];
  const isPart = (node: unknown): boolean => node instanceof Node && parts.some((part) => part.contains(node));
  const point = parts
    .map((part) => {
      part.scrollIntoView({ block: 'center', behavior: 'instant' });
      const [box = part.getBoundingClientRect()] = part.getClientRects();
      return { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) };
    })
    .find(({ x, y }) => isPart(document.elementFromPoint(x, y)));
  if (!point) throw new Error('something covers it');
  const aiming = new AbortController();
  Reflect.set(window, Symbol.for('aiming'), aiming);
  const guard = (event: Event): void => {
    if (isPart(event.target)) {
      aiming.abort();
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener('click', guard, { capture: true, signal: aiming.signal });
  return point;
}

/** Ends what `aim` began. */
export function clickMissed(): boolean {
  const aiming: AbortController | undefined = Reflect.get(window, Symbol.for('aiming'));
  const missed = aiming?.signal.aborted === false;
  aiming?.abort();
  return missed;
}

export function fill(element: Element, text: string): void {
  const field = element as HTMLInputElement;
  field.focus();
  field.select();
  // The editing command fires the events that typing does, in one step however long the text.
  if (field.value !== text) document.execCommand(text ? 'insertText' : 'delete', false, text);
  if (field.value === '' && text.trim() !== '') throw new Error('it took no text');
}

export function select(element: Element, label: string): void {
  const option = [...element.querySelectorAll('option')].find((it) => it.label === label || it.value === label);
  if (!option) throw new Error(`it has no such option, only:\n${(element as HTMLElement).innerText}`);
  option.selected = true;
  for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }));
}

export function setFiles(element: Element, files: { name: string; base64: string }[]): void {
  const transfer = new DataTransfer();
  for (const { name, base64 } of files) {
    transfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
  }
  (element as HTMLInputElement).files = transfer.files;
  for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }));
}
