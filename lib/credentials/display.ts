import * as v from 'valibot';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';

// What OpenID4VCI's metadata and SD-JWT's type metadata share. It is decoration: what is malformed is left out.

/** An issuer's name for a claim. A list of them also gives the order in which it wants its claims shown. */
export interface ClaimLabel {
  /** Null stands for every element of an array. */
  path: (string | number | null)[];
  name?: string | undefined;
  /** Where the issuer says, without its region. */
  language?: string | undefined;
}

export interface LogoSource {
  uri: string;
  /** As in Subresource Integrity. */
  integrity?: unknown;
}

/** How a credential's type wants it shown. The colours are as they were written. */
export interface TypeDisplay {
  name: string | undefined;
  backgroundColour: unknown;
  textColour: unknown;
  logo: LogoSource | undefined;
  claimLabels: ClaimLabel[];
}

const MAX_NAME_LENGTH = 120;
const MAX_LABELS = 200;
/** They are kept in the card's own record, which every list and prompt opens. */
const MAX_LABELS_LENGTH = 24 * 1024;

const claimSchema = v.object({
  path: v.pipe(v.array(v.nullable(v.union([v.string(), v.number()]))), v.nonEmpty()),
  display: v.optional(v.unknown()),
});

const languageOf = (locale: string): string | undefined => locale.split(/[-_]/)[0];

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

export function readClaimLabels(claims: unknown, locales: readonly string[]): ClaimLabel[] {
  let room = MAX_LABELS_LENGTH;
  return asList(claims)
    .slice(0, MAX_LABELS)
    .flatMap((claim) => {
      if (!v.is(claimSchema, claim)) return [];
      const entry = localise(claim.display, locales);
      const language = languageOf(tagOf(entry))?.slice(0, 8) || undefined;
      const label = { path: claim.path, name: shortText(entry.label ?? entry.name), language };
      room -= JSON.stringify(label).length;
      return room < 0 ? [] : [label];
    });
}
