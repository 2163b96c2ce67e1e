import { asObject, isJsonObject, type JsonObject } from '../../common/json.ts';
import {
  type ClaimLabel,
  localise,
  readClaimLabels,
  readNames,
  shortText,
  type Translations,
} from '../../credentials/display.ts';
import { type CardColours, readColours } from './colours.ts';
import { MAX_LOGO_URI_LENGTH } from './logo.ts';

/** How the issuer wants a credential shown. All of its text is the issuer's own claim. */
export interface CredentialDisplay {
  name?: string | undefined;
  description?: string | undefined;
  issuerName?: string | undefined;
  names?: Translations | undefined;
  issuerNames?: Translations | undefined;
  colours?: CardColours | undefined;
  claimLabels: ClaimLabel[];
}

const MAX_DESCRIPTION_LENGTH = 500;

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
  const source = asObject(configuration.credential_metadata);
  const [own, issuer] = [localise(source.display, locales), localise(issuerDisplay, locales)];
  return {
    display: {
      name: shortText(own.name),
      description: shortText(own.description, MAX_DESCRIPTION_LENGTH),
      issuerName: shortText(issuer.name),
      names: readNames(source.display, locales),
      issuerNames: readNames(issuerDisplay, locales),
      colours: readColours(own.background_color, own.text_color),
      claimLabels: readClaimLabels(source.claims, locales),
    },
    logoUri: logoUriOf(own) ?? logoUriOf(issuer),
  };
}
