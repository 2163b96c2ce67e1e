import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { parseJson } from '../../lib/common/json.ts';
import { validate } from '../../lib/common/validate.ts';
import { messageName } from './message-name.ts';

const form = v.optional(v.string());
const pluralForms = v.strictObject({ zero: form, one: form, two: form, few: form, many: form, other: v.string() });
const area = v.record(
  v.pipe(v.string(), v.regex(/^[a-zA-Z0-9-]+$/, 'must be letters, digits and hyphens')),
  v.union([v.string(), pluralForms]),
);

/** By `area.key`. */
export type Messages = Map<string, v.InferOutput<typeof area>[string]>;

function readLanguage(folder: string): Messages {
  const messages: Messages = new Map();
  for (const file of readdirSync(folder).sort()) {
    const path = join(folder, file);
    const entries = Object.entries(validate(area, parseJson(readFileSync(path, 'utf8'), path), path));
    for (const [key, message] of entries) messages.set(`${basename(file, '.json')}.${key}`, message);
  }
  return messages;
}

export function readLocales(folder: string): Map<string, Messages> {
  const languages = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return new Map(languages.map(({ name }) => [name, readLanguage(join(folder, name))]));
}

export function toBrowserMessages(messages: Messages): Record<string, { message: string }> {
  const merged: Record<string, { message: string }> = {};
  const taken = new Set<string>();
  const add = (name: string, text: string): void => {
    // Browsers ignore the case of a name, and read `$` as the start of a placeholder of their own.
    if (taken.has(name.toLowerCase())) throw new Error(`Two messages share the name ${name}`);
    taken.add(name.toLowerCase());
    merged[name] = { message: text.replace(/\$+/g, (run) => `${run}$`) };
  };
  for (const [key, message] of messages) {
    if (typeof message === 'string') add(messageName(key), message);
    else for (const [category, text] of Object.entries(message)) if (text) add(messageName(key, category), text);
  }
  return merged;
}

/** Merges `<language>/<area>.json` into the `_locales/<language>/messages.json` that browsers read. */
export function browserMessageFiles(folder: string): { relativeDest: string; contents: string }[] {
  return [...readLocales(folder)].map(([language, messages]) => ({
    relativeDest: `_locales/${language}/messages.json`,
    contents: JSON.stringify(toBrowserMessages(messages)),
  }));
}
