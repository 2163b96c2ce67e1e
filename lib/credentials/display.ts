import * as v from 'valibot';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';

// What OpenID4VCI's metadata and SD-JWT's type metadata share. It is decoration: what is malformed is left out.

/** Those of the screens. A card keeps its issuer's words in each, since the person may change language. */
export const WALLET_LANGUAGES = ['en', 'de', 'es'];

/** One text by language, where its issuer has it in several. */
export type Translations = Record<string, string>;

/** An issuer's name for a claim. A list of them also gives the order in which it wants its claims shown. */
export interface ClaimLabel {
  /** Null stands for every element of an array. */
  path: (string | number | null)[];
  name?: string | undefined;
  /** Where the issuer says, without its region. */
  language?: string | undefined;
  names?: Translations | undefined;
}

export interface LogoSource {
  uri: string;
  /** As in Subresource Integrity. */
  integrity?: unknown;
}

/** How a credential's type wants it shown. The colours are as they were written. */
export interface TypeDisplay {
  name: string | undefined;
  names?: Translations | undefined;
  backgroundColour: unknown;
  textColour: unknown;
  logo: LogoSource | undefined;
  claimLabels: ClaimLabel[];
}

const MAX_NAME_LENGTH = 120;
const MAX_LABELS = 200;
/** They are kept in the card's own record, which every list and prompt opens. Translations get as much again. */
const MAX_LABELS_LENGTH = 24 * 1024;

const claimSchema = v.object({
  path: v.pipe(v.array(v.nullable(v.union([v.string(), v.number()]))), v.nonEmpty()),
  display: v.optional(v.unknown()),
});

const languageOf = (locale: string): string | undefined => locale.split(/[-_]/)[0]?.slice(0, 8) || undefined;

/** Early drafts of type metadata say `lang`. */
function tagOf({ locale, lang }: JsonObject): string {
  const tag = locale ?? lang;
  return typeof tag === 'string' ? tag.toLowerCase() : '';
}

export const readerLocales = (): string[] => [new Intl.Collator().resolvedOptions().locale];

/** The entry for the first of `locales` that has one, by region or else by language. */
export function localise(display: unknown, locales: readonly string[]): JsonObject {
  const entries = asList(display).filter(isJsonObject);
  const tags = entries.map(tagOf);
  for (const wanted of [...locales, '', 'en'].map((locale) => locale.toLowerCase())) {
    const entry = entries[tags.indexOf(wanted)] ?? entries[tags.map(languageOf).indexOf(languageOf(wanted))];
    if (entry) return entry;
  }
  return entries[0] ?? {};
}

export function shortText(value: unknown, maxLength = MAX_NAME_LENGTH): string | undefined {
  return (typeof value === 'string' && value.trim().slice(0, maxLength)) || undefined;
}

const nameIn = ({ label, name }: JsonObject): string | undefined => shortText(label ?? name);

/** In the reader's language and in the wallet's. Undefined where that gives no choice. */
export function readNames(display: unknown, locales: readonly string[]): Translations | undefined {
  const names = [...WALLET_LANGUAGES.map((language) => [language]), locales].flatMap((wanted) => {
    const entry = localise(display, wanted);
    const name = nameIn(entry);
    return name ? [[languageOf(tagOf(entry)) ?? '', name] as const] : [];
  });
  return new Set(names.map(([, name]) => name)).size > 1 ? Object.fromEntries(names) : undefined;
}

/** The one that `localise` would choose for the reader of today. */
export function chooseName(names: Translations | undefined): Pick<ClaimLabel, 'name' | 'language'> | undefined {
  if (!names) return undefined;
  const wanted = [...readerLocales().map(languageOf), '', 'en'];
  const language = wanted.find((one) => one !== undefined && Object.hasOwn(names, one));
  return language === undefined ? undefined : { name: names[language], language: language || undefined };
}

export function readClaimLabels(claims: unknown, locales: readonly string[]): ClaimLabel[] {
  let [room, roomForNames] = [MAX_LABELS_LENGTH, MAX_LABELS_LENGTH];
  return asList(claims)
    .slice(0, MAX_LABELS)
    .flatMap((claim) => {
      if (!v.is(claimSchema, claim)) return [];
      const entry = localise(claim.display, locales);
      const label = { path: claim.path, name: nameIn(entry), language: languageOf(tagOf(entry)) };
      room -= JSON.stringify(label).length;
      if (room < 0) return [];
      const names = readNames(claim.display, locales);
      if (names) roomForNames -= JSON.stringify({ names }).length;
      return [names && roomForNames >= 0 ? { ...label, names } : label];
    });
}
