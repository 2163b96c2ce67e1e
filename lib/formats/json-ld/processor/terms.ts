import { isJsonObject } from '../../../common/json.ts';

/** Each term that a context defines at any depth, with the text that defines it. `@vocab` and `@base` are among them. */
export function* definitionsIn(context: unknown): Generator<[term: string, meaning: string]> {
  if (Array.isArray(context)) for (const each of context) yield* definitionsIn(each);
  if (!isJsonObject(context)) return;
  for (const [term, definition] of Object.entries(context)) {
    if (term === '@context') yield* definitionsIn(definition);
    else if (typeof definition === 'string') yield [term, definition];
    else if (definition === null) yield [term, '@null'];
    else if (isJsonObject(definition)) {
      const meaning = definition['@id'] ?? definition['@reverse'];
      yield [term, typeof meaning === 'string' ? meaning : term];
      yield* definitionsIn(definition['@context']);
    }
  }
}

/** What stands before the colon of a compact IRI. */
export const prefixOf = (text: string): string | undefined => /^([^:]+):(?!\/\/)/.exec(text)?.[1];

/** Each term of a context with its IRI. */
export function namesIn(context: unknown): [term: string, iri: string][] {
  const definitions = [...definitionsIn(context)];
  const meanings = new Map(definitions);
  return definitions.map(([term, written]) => {
    // A term may be another name for a second one, as `AchievementCredential` is.
    const meaning = (written !== term && meanings.get(written)) || written;
    const prefix = prefixOf(meaning) ?? '';
    const start = meanings.get(prefix);
    return [term, start === undefined ? meaning : start + meaning.slice(prefix.length + 1)];
  });
}
