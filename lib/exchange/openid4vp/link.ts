import * as v from 'valibot';
import { malformed, quote, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { assertAllowedUrl } from '../../http/url-policy.ts';
import { authenticate } from './client.ts';
import { assertMayReceive, type Client, canProveItself, readClient } from './client-id.ts';
import { inFinalWords, tidied, versionOf, withReferences } from './drafts.ts';
import { linkParameters } from './link-parameters.ts';
import { findEncryption, readEncryption } from './metadata.ts';
import { RefusedRequest, refusingTo, unsupported } from './refusal.ts';
import type { PostDestination, Verifier, VpRequest } from './request.ts';
import { readTerms } from './terms.ts';

function readDestination(parameters: JsonObject, client?: Client): PostDestination {
  const { response_mode: mode = 'fragment', response_uri } = parameters;
  if (mode !== 'direct_post' && mode !== 'direct_post.jwt') {
    throw unsupported('invalid_request', `The response mode ${quote(mode)} is not supported for a link`);
  }
  const implied = client?.prefix === 'redirect_uri' ? client.identifier : undefined;
  const url = validate(nonEmptyString, response_uri ?? implied, 'response_uri');
  // Before the person is asked. Whether this request may reach loopback is for its `Http` to say.
  assertAllowedUrl(url, { allowLoopback: true });
  const state = validate(v.optional(v.string()), parameters.state, 'state');
  const encryption = mode === 'direct_post.jwt' && findEncryption(parameters);
  return { via: 'post', url, ...(state !== undefined && { state }), ...(encryption && { encryption }) };
}

/** A verifier with an unknown prefix is told so (OpenID4VP 1.0, section 8.5), where it says how to reach it. */
function readClientOrRefuse(parameters: JsonObject): Client {
  try {
    return readClient(parameters);
  } catch (error) {
    const isTold = error instanceof Web5Error && error.code === 'unsupported' && 'response_uri' in parameters;
    throw isTold ? new RefusedRequest(error, readDestination(parameters)) : error;
  }
}

/**
 * Reads a link that carries a request. It throws a `RefusedRequest` where the verifier may be told why not, and a plain
 * `Web5Error` where it may not: an address that failed the checks gets nothing (RFC 6749, section 4.1.2.1).
 */
export async function readLink(link: string, context: VerificationContext): Promise<VpRequest<PostDestination>> {
  const { parameters: raw, signed } = await linkParameters(link, context);
  const written = tidied(raw);
  const version = versionOf(written);
  const parameters = inFinalWords(written, version);
  const client = readClientOrRefuse(parameters);
  const destination = readDestination(parameters, client);
  assertMayReceive(client, destination.url);
  // A signature by a key that the wallet cannot find proves no more, and no less, than none.
  const verifier: Verifier = canProveItself(client)
    ? await authenticate(client, signed, context)
    : { trust: 'unproven', kind: 'address', name: new URL(destination.url).origin };

  return refusingTo(destination, async () => {
    if (parameters.redirect_uri !== undefined) throw malformed('redirect_uri is not allowed with direct_post');
    const whole = inFinalWords(await withReferences(written, version, context.http), version);
    const encryption = whole.response_mode === 'direct_post.jwt' && readEncryption(whole);
    return {
      version,
      verifier,
      destination: { ...destination, ...(encryption && { encryption }) },
      audience: client.id,
      ...readTerms(whole),
    };
  });
}
