import { createElement, Fragment, type ReactNode } from 'react';
import browser from 'webextension-polyfill';
import { messageName } from './message-name.ts';

// Each feature adds its area to the global `MessageAreas` in its own `messages.d.ts`.
type KeysOf<Message> = {
  [Area in keyof MessageAreas]: {
    [Key in keyof MessageAreas[Area] & string]: MessageAreas[Area][Key] extends Message ? `${Area}.${Key}` : never;
  }[keyof MessageAreas[Area] & string];
}[keyof MessageAreas];

export type MessageKey = KeysOf<string>;
type PluralKey = KeysOf<{ other: string }>;
type Values<Value> = Record<string, Value>;

function lookUp(key: string, pluralCategory?: string): string {
  return browser.i18n.getMessage(messageName(key, pluralCategory));
}

export const browserLocale = (): string => browser.i18n.getUILanguage();

/** The language of the messages on screen, with the person's region where the browser is in that language. */
export function locale(): string {
  const shown = lookUp('manifest.language');
  const preferred = browserLocale();
  return preferred.startsWith(`${shown}-`) ? preferred : shown;
}

function fill<Value>(key: string, values: Values<Value>): (string | Value | undefined)[] {
  const { count } = values;
  const plural =
    typeof count === 'number' && (lookUp(key, new Intl.PluralRules(locale()).select(count)) || lookUp(key, 'other'));
  // The split leaves the placeholders' names at the odd places. A value is never searched for placeholders.
  return (plural || lookUp(key)).split(/\{(\w+)\}/).map((part, place) => {
    if (place % 2 === 0) return part;
    const value = values[part];
    return typeof value === 'number' ? value.toLocaleString(locale()) : value;
  });
}

/** The message `area.key` with its `{placeholders}` filled. A message with plural forms is chosen by `count`. */
export function t(key: MessageKey, values?: Values<string | number>): string;
export function t(key: PluralKey, values: Values<string | number> & { count: number }): string;
export function t(key: string, values: Values<string | number> = {}): string {
  return fill(key, values).join('');
}

/** As `t`, for a sentence with elements in it, such as an origin or someone else's text. */
export function rich(key: MessageKey, values: Values<ReactNode>): ReactNode;
export function rich(key: PluralKey, values: Values<ReactNode> & { count: number }): ReactNode;
export function rich(key: string, values: Values<ReactNode>): ReactNode {
  return createElement(Fragment, null, ...fill(key, values));
}
