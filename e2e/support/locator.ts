import type { PageDriver } from './driver.ts';
import { eventually } from './eventually.ts';
import * as inPage from './in-page.ts';
import { literal, loadAxe, run } from './script.ts';

export type Name = string | RegExp;

export interface ChosenFile {
  name: string;
  content: string | Uint8Array;
}

const pattern = (name: Name): inPage.Pattern => (typeof name === 'string' ? name : [name.source, name.flags]);

/** Describes elements, and looks for them afresh at each use. An action waits for exactly one, enabled. */
export class Locator {
  protected readonly page: PageDriver;
  readonly #steps: inPage.Step[];

  constructor(page: PageDriver, steps: inPage.Step[]) {
    this.page = page;
    this.#steps = steps;
  }

  /** A string is the whole accessible name. */
  role(role: string, name?: Name): Locator {
    return this.#then(name === undefined ? { role } : { role, name: pattern(name) });
  }

  button(name: Name): Locator {
    return this.role('button', name);
  }

  /** A button by its whole text. It spares the page the loading of axe, so the steps that all tests share use it. */
  captioned(text: Name): Locator {
    return this.#then({ caption: pattern(text) });
  }

  /** An input, text area or select, by its label. */
  field(label: Name): Locator {
    return this.#then({ label: pattern(label) });
  }

  /** For what has no role, such as a hidden file input. */
  css(css: string): Locator {
    return this.#then({ css });
  }

  containing(text: Name): Locator {
    return this.#then({ containing: pattern(text) });
  }

  nth(nth: number): Locator {
    return this.#then({ nth });
  }

  /** Clicks with the real mouse. */
  async press(): Promise<void> {
    // Once, not at each attempt: gaining the focus disarms a prompt's button.
    await this.#until('to show', () => this.page.bringToFront());
    await this.#until('to press', async () => {
      const { x, y } = await this.#act(inPage.aim);
      // A press that closes or navigates its page leaves nobody to answer either command.
      await this.page.click(x, y).catch(() => undefined);
      const missed = await run(this.page, `(${inPage.clickMissed})()`).catch(() => false);
      if (missed) throw new Error('the click did not reach it');
    });
  }

  fill(text: string): Promise<void> {
    return this.#until('to fill', async () => {
      await this.page.bringToFront();
      await this.#act(inPage.fill, text);
    });
  }

  async check(wanted = true): Promise<void> {
    if ((await this.isChecked()) !== wanted) await this.press();
    await this.#until('for the new state of', async () => {
      if ((await this.isChecked()) !== wanted) throw new Error('it has not changed');
    });
  }

  /** By the option's label or value. */
  select(option: string): Promise<void> {
    return this.#until('to choose in', () => this.#act(inPage.select, option));
  }

  setFiles(...files: ChosenFile[]): Promise<void> {
    const encoded = files.map(({ name, content }) => ({ name, base64: Buffer.from(content).toString('base64') }));
    return this.#until('to give files to', () => this.#act(inPage.setFiles, encoded));
  }

  /** As it is drawn: hidden text is left out. */
  text(): Promise<string> {
    return this.#read(inPage.drawnText);
  }

  value(): Promise<string> {
    return this.#read((element) => (element as HTMLInputElement).value);
  }

  isChecked(): Promise<boolean> {
    return this.#read((element) => element.matches(':checked, [aria-checked="true"]'));
  }

  isEnabled(): Promise<boolean> {
    return this.#read(inPage.isEnabled);
  }

  /** How many there are now. It does not wait. */
  count(): Promise<number> {
    return this.#query((found) => `${found}.length`);
  }

  async waitFor(): Promise<void> {
    await this.nth(0).#read(() => true);
  }

  waitUntilGone(): Promise<void> {
    return this.#until('for the end of', async () => {
      if (await this.count()) throw new Error('it is still there');
    });
  }

  /** Waits until the text is part of what is drawn. */
  shows(text: Name): Promise<void> {
    return this.containing(text).waitFor();
  }

  #then(step: inPage.Step): Locator {
    return new Locator(this.page, [...this.#steps, step]);
  }

  #until<T>(goal: string, attempt: () => Promise<T>): Promise<T> {
    return eventually(`${goal} ${JSON.stringify(this.#steps)}`, attempt);
  }

  async #query<T>(use: (found: string) => string): Promise<T> {
    if (this.#steps.some((step) => 'role' in step || 'label' in step)) await loadAxe(this.page);
    return run(this.page, use(`(${inPage.locate})(${literal(this.#steps)})`));
  }

  #read<T>(reader: (element: Element) => T): Promise<T> {
    return this.#until('for', () => this.#query((found) => `(${reader})((${inPage.single})(${found}))`));
  }

  #act<T, Argument>(action: (element: Element, argument: Argument) => T, argument?: Argument): Promise<T> {
    return this.#query(
      (found) => `((element) => {
        if (!(${inPage.isEnabled})(element)) throw new Error('it is disabled');
        return (${action})(element, ${literal(argument)});
      })((${inPage.single})(${found}))`,
    );
  }
}
