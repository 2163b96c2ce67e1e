import * as v from 'valibot';
import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { type CardColours, readColours } from './colours.ts';
import { MAX_LOGO_URI_LENGTH } from './logo.ts';

/** How the issuer wants a credential shown. All of its text is the issuer's own claim. */
export interface CredentialDisplay {
  name?: string | undefined;
  description?: string | undefined;
  issuerName?: string | undefined;
  colours?: CardColours | undefined;
  /** In a path, null stands for every element of an array. */
  claimLabels: { path: (string | number | null)[]; name: string }[];
}

const MAX_NAME_LENGTH = 120;
const MAX_DESCRIPTION_LENGTH = 500;
const MAX_LABELS = 200;

const claimSchema = v.object({
  path: v.pipe(v.array(v.nullable(v.union([v.string(), v.number()]))), v.nonEmpty()),
  display: v.unknown(),
});

const languageOf = (locale: string): string | undefined => locale.split(/[-_]/)[0];

/** The entry for the first of `locales` that has one, by region or else by language. */
function localise(display: unknown, locales: readonly string[]): JsonObject {
  const entries = asList(display).filter(isJsonObject);
  const tags = entries.map(({ locale }) => (typeof locale === 'string' ? locale.toLowerCase() : ''));
  for (const wanted of [...locales, '', 'en'].map((locale) => locale.toLowerCase())) {
    const entry = entries[tags.indexOf(wanted)] ?? entries[tags.map(languageOf).indexOf(languageOf(wanted))];
    if (entry) return entry;
  }
  return entries[0] ?? {};
}

function shortText(value: unknown, maxLength = MAX_NAME_LENGTH): string | undefined {
  return (typeof value === 'string' && value.trim().slice(0, maxLength)) || undefined;
}

function logoUriOf({ logo }: JsonObject): string | undefined {
  const uri = isJsonObject(logo) ? (logo.uri ?? logo.url) : undefined;
  return typeof uri === 'string' && uri.length <= MAX_LOGO_URI_LENGTH ? uri : undefined;
}

/** Display data is decoration: what is malformed in it is left out, and never fails an issuance. */
export function readDisplay(
  configuration: JsonObject,
  issuerDisplay: unknown,
  locales: readonly string[],
): { display: CredentialDisplay; logoUri: string | undefined } {
  const source = isJsonObject(configuration.credential_metadata) ? configuration.credential_metadata : {};
  const [own, issuer] = [localise(source.display, locales), localise(issuerDisplay, locales)];
  const claimLabels = asList(source.claims)
    .slice(0, MAX_LABELS)
    .flatMap((claim) => {
      if (!v.is(claimSchema, claim)) return [];
      const name = shortText(localise(claim.display, locales).name);
      return name ? [{ path: claim.path, name }] : [];
    });
  return {
    display: {
      name: shortText(own.name),
      description: shortText(own.description, MAX_DESCRIPTION_LENGTH),
      issuerName: shortText(issuer.name),
      colours: readColours(own.background_color, own.text_color),
      claimLabels,
    },
    logoUri: logoUriOf(own) ?? logoUriOf(issuer),
  };
}
