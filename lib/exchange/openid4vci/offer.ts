import * as v from 'valibot';
import { malformed, Web5Error } from '../../common/errors.ts';
import { parseJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { isIssuerUrl } from '../../credentials/issuer-metadata.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { upgradeOffer } from './drafts.ts';
import { hint, withoutBlanks } from './lenient.ts';
import { download } from './transport.ts';

// OpenID4VCI 1.0, section 4.1.

export const PRE_AUTHORIZED_GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';

const MAX_HINT_LENGTH = 300;

export const issuerUrlSchema = v.pipe(
  v.string(),
  v.check(isIssuerUrl, 'must be an HTTPS URL with no user name, query or fragment'),
);

const transactionCodeSchema = v.object({
  // A keyboard for text can type any code.
  input_mode: v.fallback(v.optional(v.picklist(['numeric', 'text']), 'numeric'), 'text'),
  length: v.optional(v.pipe(v.union([v.number(), v.string()]), v.transform(Number), v.safeInteger(), v.minValue(0))),
  description: hint(
    v.pipe(
      v.string(),
      v.transform((text) => text.slice(0, MAX_HINT_LENGTH)),
    ),
  ),
});

const offerSchema = v.object({
  credential_issuer: issuerUrlSchema,
  credential_configuration_ids: v.pipe(
    v.array(nonEmptyString),
    v.nonEmpty('must not be empty'),
    v.maxLength(LIMITS.credentialsPerCall),
    v.transform((ids) => [...new Set(ids)]),
  ),
  grants: v.optional(
    v.object({
      authorization_code: v.optional(
        v.object({ issuer_state: v.optional(v.string()), authorization_server: v.optional(v.string()) }),
      ),
      [PRE_AUTHORIZED_GRANT]: v.optional(
        v.object({
          'pre-authorized_code': v.optional(v.string()),
          tx_code: v.optional(transactionCodeSchema),
          /** What drafts 11 and 12 have in place of `tx_code`. */
          user_pin_required: hint(v.boolean()),
          authorization_server: v.optional(v.string()),
        }),
      ),
    }),
  ),
});

export type CredentialOffer = v.InferOutput<typeof offerSchema>;

/** An offer by value or by reference. */
export type OfferSource = { credential_offer: CredentialOffer } | { credential_offer_uri: string };

function checkOffer(offer: unknown): CredentialOffer {
  // Some issuers encode the parameter twice.
  const text = typeof offer === 'string' && /^%7B/i.test(offer) ? new URLSearchParams(`a=${offer}`).get('a') : offer;
  const object = typeof text === 'string' ? parseJsonObject(text, 'offer') : validate(jsonObject, text, 'offer');
  return validate(offerSchema, upgradeOffer(withoutBlanks(object)), 'offer');
}

function parseOfferText(text: string): OfferSource {
  if (text.length > LIMITS.requestBytes) throw new Web5Error('tooLarge', 'offer is larger than a request may be');
  if (text.startsWith('{')) return parseOffer(parseJsonObject(text, 'offer'));
  if (!URL.canParse(text)) throw malformed('offer is neither a link nor a JSON object');
  // Any scheme will do: issuers also use a profile's own, or the HTTPS address of some wallet.
  const parameters = [...new URL(text).searchParams].filter(
    ([name, value]) => value && /^credential_offer(_uri)?$/.test(name),
  );
  if (parameters.length !== 1)
    throw malformed('offer must have exactly one of credential_offer and credential_offer_uri');
  return parseOffer(Object.fromEntries(parameters));
}

/** Takes a link, an offer as an object or as JSON, or its own result. It contacts no one. */
export function parseOffer(input: unknown): OfferSource {
  if (typeof input === 'string') return parseOfferText(input.trim());
  const object = withoutBlanks(validate(jsonObject, input, 'offer'));
  const { credential_offer: value = object, credential_offer_uri: uri } = object;
  if (uri === undefined) return { credential_offer: checkOffer(value) };
  if (value !== object) throw malformed('offer must not have both credential_offer and credential_offer_uri');
  if (typeof uri !== 'string' || !URL.canParse(uri)) throw malformed('offer.credential_offer_uri must be a URL');
  return { credential_offer_uri: uri };
}

export async function readOffer(input: unknown, http: Http): Promise<CredentialOffer> {
  const source = parseOffer(input);
  if ('credential_offer' in source) return source.credential_offer;
  const fetched = parseJsonObject(await download(source.credential_offer_uri, 'The offer', http), 'The offer');
  return checkOffer(fetched.credential_offer ?? fetched);
}
