import { randomUUID } from 'node:crypto';
import {
  Oauth2AuthorizationServer,
  Oauth2ResourceServer,
  Oauth2ServerErrorResponseError,
  PkceCodeChallengeMethod,
} from '@openid4vc/oauth2';
import { decodeJwt } from 'jose';

// The OAuth half of the OpenID4VCI test issuer. It uses none of this project's code.

const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';

export const refuse = (error, error_description, status = 400) =>
  new Oauth2ServerErrorResponseError({ error, error_description }, { status });

/** Keeps a value under a new random key, and gives the key. */
export function remember(map, value) {
  const key = randomUUID();
  map.set(key, value);
  return key;
}

export function createAuthorizationServer(url, { callbacks, jwk, dpop, pushed, scopes }) {
  const server = new Oauth2AuthorizationServer({ callbacks });
  const resources = new Oauth2ResourceServer({ callbacks });
  const serverMetadata = server.createAuthorizationServerMetadata({
    issuer: url,
    token_endpoint: `${url}/token`,
    authorization_endpoint: `${url}/authorize`,
    jwks_uri: `${url}/jwks`,
    grant_types_supported: [PRE_AUTHORIZED, 'authorization_code', 'refresh_token'],
    code_challenge_methods_supported: ['S256'],
    authorization_response_iss_parameter_supported: true,
    'pre-authorized_grant_anonymous_access_supported': true,
    ...(pushed && { pushed_authorization_request_endpoint: `${url}/par`, require_pushed_authorization_requests: true }),
    ...(dpop && { dpop_signing_alg_values_supported: ['ES256'] }),
  });

  const [pushedRequests, grants, issuerStates, accessTokens] = [new Map(), new Map(), new Set(), new Set()];
  const dpopNonces = { server: randomUUID(), resource: randomUUID() };

  /** The answer that asks for the nonce, unless the proof has it. */
  function demandDpopNonce(request, where) {
    const proof = request.headers.get('dpop');
    if (!dpop || !proof || decodeJwt(proof).nonce === dpopNonces[where]) return undefined;
    const headers = { 'dpop-nonce': dpopNonces[where] };
    if (where === 'server') return Response.json({ error: 'use_dpop_nonce' }, { status: 400, headers });
    return new Response(null, {
      status: 401,
      headers: { ...headers, 'www-authenticate': 'DPoP error="use_dpop_nonce"' },
    });
  }

  async function readAuthorizationRequest(fields, request) {
    const parsed = await server.parsePushedAuthorizationRequest({ authorizationRequest: fields, request });
    const asked = parsed.authorizationRequest;
    const verified = await server.verifyPushedAuthorizationRequest({
      authorizationRequest: asked,
      authorizationServerMetadata: serverMetadata,
      request,
      dpop: { ...parsed.dpop, required: dpop },
    });
    if (!issuerStates.has(asked.issuer_state)) throw refuse('invalid_request', 'Unknown issuer_state');
    const ids = scopes
      ? asked.scope.split(' ')
      : JSON.parse(fields.authorization_details).map((detail) => detail.credential_configuration_id);
    return { asked, ids, thumbprint: verified.dpop?.jwkThumbprint };
  }

  async function push(request) {
    const authorization = await readAuthorizationRequest(Object.fromEntries(await request.formData()), request);
    const requestUri = `urn:ietf:params:oauth:request_uri:${randomUUID()}`;
    pushedRequests.set(requestUri, authorization);
    return Response.json(
      server.createPushedAuthorizationResponse({ requestUri, expiresInSeconds: 60 }).pushedAuthorizationResponse,
      {
        status: 201,
      },
    );
  }

  /** Signs everyone in at once. */
  async function authorize(request) {
    const query = Object.fromEntries(new URL(request.url).searchParams);
    const authorization = pushed
      ? pushedRequests.get(query.request_uri)
      : await readAuthorizationRequest(query, request);
    if (authorization?.asked.client_id !== query.client_id) throw refuse('invalid_request', 'Unknown request');
    const back = new URL(authorization.asked.redirect_uri);
    back.search = new URLSearchParams({
      code: remember(grants, authorization),
      state: authorization.asked.state,
      iss: url,
    });
    return Response.redirect(back, 302);
  }

  async function token(request) {
    const fields = Object.fromEntries(await request.formData());
    const parsed = server.parseAccessTokenRequest({ accessTokenRequest: fields, request });
    const code = parsed.grant.preAuthorizedCode ?? parsed.grant.code ?? parsed.grant.refreshToken;
    const { ids, asked, txCode, thumbprint, type = 'authorization_code' } = grants.get(code) ?? {};
    if (!ids || type !== fields.grant_type || asked?.redirect_uri !== fields.redirect_uri)
      throw refuse('invalid_grant', 'Unknown code');
    const verify = {
      [PRE_AUTHORIZED]: server.verifyPreAuthorizedCodeAccessTokenRequest,
      authorization_code: server.verifyAuthorizationCodeAccessTokenRequest,
      refresh_token: server.verifyRefreshTokenAccessTokenRequest,
    }[type];
    const verified = await verify.call(server, {
      ...parsed,
      request,
      authorizationServerMetadata: serverMetadata,
      expectedPreAuthorizedCode: code,
      expectedCode: code,
      expectedRefreshToken: code,
      expectedTxCode: txCode,
      pkce: asked && {
        codeChallenge: asked.code_challenge,
        codeChallengeMethod: PkceCodeChallengeMethod.S256,
        codeVerifier: parsed.pkceCodeVerifier,
      },
      dpop: { ...parsed.dpop, required: dpop, expectedJwkThumbprint: thumbprint },
    });
    grants.delete(code);
    const details = ids.map((id) => ({
      type: 'openid_credential',
      credential_configuration_id: id,
      credential_identifiers: [`${id}/1`],
    }));
    const answer = await server.createAccessTokenResponse({
      audience: url,
      authorizationServer: url,
      subject: 'holder',
      scope: ids.join(' '),
      expiresInSeconds: 600,
      signer: { method: 'jwk', alg: 'ES256', publicJwk: jwk, kid: jwk.kid },
      dpop: verified.dpop,
      refreshToken: remember(grants, { type: 'refresh_token', ids, thumbprint: verified.dpop?.jwkThumbprint }),
      additionalAccessTokenResponsePayload: scopes ? {} : { authorization_details: details },
    });
    accessTokens.add(answer.access_token);
    return Response.json(answer);
  }

  /** The configurations that the request's access token is good for. */
  async function grantedTo(request) {
    const { tokenPayload, accessToken } = await resources.verifyResourceRequest({
      request,
      resourceServer: url,
      authorizationServers: [serverMetadata],
      allowedAuthenticationSchemes: [dpop ? 'DPoP' : 'Bearer'],
    });
    if (!accessTokens.has(accessToken)) throw refuse('invalid_token', 'The access token has expired', 401);
    return tokenPayload.scope.split(' ');
  }

  /** The `grants` of an offer. */
  function createGrants({ ids, signIn, txCode }) {
    if (signIn) {
      const issuerState = randomUUID();
      issuerStates.add(issuerState);
      return { authorization_code: { issuer_state: issuerState } };
    }
    const code = remember(grants, { type: PRE_AUTHORIZED, ids, txCode });
    const prompt = txCode && { length: txCode.length, description: 'The code in your letter' };
    return { [PRE_AUTHORIZED]: { 'pre-authorized_code': code, tx_code: prompt } };
  }

  const expireAccessTokens = () => accessTokens.clear();
  return { serverMetadata, demandDpopNonce, push, authorize, token, grantedTo, createGrants, expireAccessTokens };
}
