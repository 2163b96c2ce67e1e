import { decodeProtectedHeader } from 'jose';
import { linksIn } from '../../components/add/link-in.ts';
import { Budget } from '../../lib/common/budget.ts';
import { makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';
import { privateKeyFromBytes } from '../../lib/crypto/curves.ts';
import { toPublicJwk } from '../../lib/crypto/jwk.ts';
import { compileJsonPath } from '../../lib/exchange/presentation-exchange/json-path.ts';
import { asText } from './mutation.ts';
import {
  CLAIMS,
  credentialsFor,
  fuzzedWallet,
  issuer,
  membership,
  refuse,
  SHOP,
  sdJwtFor,
  TERMS,
  words,
} from './samples.fixture.ts';

// Links, what their servers answer, and the queries in them. Each goes from the paste, past the prompt, to the answer.

const [holding, receiving] = [await fuzzedWallet(), await fuzzedWallet()];
const { did: holder } = await holding.connect(SHOP);
const credentials = await credentialsFor(JSON.parse(Buffer.from(holder.split(':')[2], 'base64url')));
await holding.add(JSON.stringify(credentials));

const ANSWER = `${SHOP}/answer`;
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const linkOf = (start, query) =>
  `${start}?${new URLSearchParams(Object.entries(query).map(([name, value]) => [name, asText(value)]))}`;

const REQUEST = {
  response_type: 'vp_token',
  response_mode: 'direct_post',
  response_uri: ANSWER,
  nonce: 'n',
  state: 's',
};
const UNSIGNED = { ...REQUEST, client_id: `redirect_uri:${ANSWER}` };
export const requestLink = (query) => linkOf('openid4vp://', { ...UNSIGNED, ...query });
export const ANSWERING = { [ANSWER]: { redirect_uri: `${SHOP}/done` } };
const asking = (query) => holding.open(requestLink(query), ANSWERING);

const sdJwtQuery = {
  id: 'a',
  format: 'dc+sd-jwt',
  require_cryptographic_holder_binding: false,
  meta: { vct_values: ['Card'] },
  claims: [
    { id: 'x', path: ['degrees', null, 'title'], values: ['MA'] },
    { id: 'y', path: ['address', 'city'] },
  ],
  claim_sets: [['x', 'y'], ['y']],
};
const w3cQuery = (format, type) => ({
  id: format,
  format,
  multiple: true,
  require_cryptographic_holder_binding: false,
  meta: { type_values: [[type]] },
  claims: [{ path: ['credentialSubject', 'degrees', 0] }],
});
const mdocQuery = {
  id: 'm',
  format: 'mso_mdoc',
  meta: { doctype_value: 'Card' },
  claims: [{ path: ['card', 'age'], values: [36], intent_to_retain: true }],
};
const vouched = { ...mdocQuery, id: 'v', trusted_authorities: [{ type: 'aki', values: ['AAAA'] }] };

const field = (path, filter, more) => ({ path: [path], ...(filter && { filter }), ...more });
const definitionOf = (format, constraints, more) => ({
  id: 'd',
  purpose: 'To let you in',
  format,
  input_descriptors: [{ id: 'Card', name: 'A card', group: ['A'], constraints }],
  ...more,
});

const certificate = makeCertificate('Shop', { key: 'Ed25519', dnsNames: ['shop.example'] });
const encryptionKey = toPublicJwk(privateKeyFromBytes('P-256', new Uint8Array(32).fill(2)));
const small = {
  credentials: [{ id: 'm', format: 'mso_mdoc', meta: mdocQuery.meta, claims: [{ path: ['card', 'age'] }] }],
};
const byReference = { request_uri: `${SHOP}/request` };

async function signedRequest({ header, claims }, { sign }) {
  const input = `${encoded(header)}.${encoded(claims)}`;
  return `${input}.${Buffer.from(await sign(Buffer.from(input))).toString('base64url')}`;
}

const ISSUER = 'https://issuer.example';
const METADATA = `${ISSUER}/.well-known/openid-credential-issuer`;
const offer = {
  credential_issuer: ISSUER,
  credential_configuration_ids: ['card'],
  grants: {
    'urn:ietf:params:oauth:grant-type:pre-authorized_code': {
      'pre-authorized_code': 'code',
      tx_code: { length: 4, input_mode: 'numeric', description: 'By post' },
    },
  },
};
const card = {
  format: 'dc+sd-jwt',
  vct: 'Card',
  scope: 'card',
  cryptographic_binding_methods_supported: ['jwk'],
  proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256', 'EdDSA'] } },
  credential_metadata: {
    display: [{ name: 'Card', locale: 'en', background_color: '#123456', logo: { uri: `${ISSUER}/logo` } }],
    claims: [{ path: ['address', 'city'], display: [{ name: 'City', locale: 'en' }] }],
  },
};
const issuance = {
  [METADATA]: {
    credential_issuer: ISSUER,
    authorization_servers: [ISSUER],
    credential_endpoint: `${ISSUER}/credential`,
    nonce_endpoint: `${ISSUER}/nonce`,
    credential_configurations_supported: { card },
  },
  [`${ISSUER}/.well-known/oauth-authorization-server`]: { issuer: ISSUER, token_endpoint: `${ISSUER}/token` },
  [`${ISSUER}/token`]: {
    access_token: 'access',
    token_type: 'Bearer',
    expires_in: 600,
    authorization_details: [
      { type: 'openid_credential', credential_configuration_id: 'card', credential_identifiers: ['1'] },
    ],
  },
  [`${ISSUER}/nonce`]: { c_nonce: 'n' },
};

/** The answer, with a credential for the key that the request proves in place of `CREDENTIAL`. */
const issuing = (answer) => async (body) => {
  const { proof, proofs } = JSON.parse(body);
  const jwt = proof?.jwt ?? proofs?.jwt[0];
  return JSON.parse(
    JSON.stringify(answer).replaceAll('CREDENTIAL', await sdJwtFor(jwt && decodeProtectedHeader(jwt).jwk)),
  );
};

const EXCHANGE = `${SHOP}/exchange`;
const byExample = {
  query: [
    {
      type: 'QueryByExample',
      group: 'all',
      credentialQuery: {
        reason: 'To let you in',
        example: {
          '@context': membership['@context'],
          type: 'Card',
          credentialSubject: { degrees: [{ title: 'MA' }] },
        },
        acceptedIssuers: [{ id: issuer.uri }],
      },
    },
  ],
  challenge: 'n',
  domain: 'shop.example',
  acceptedCryptosuites: [{ cryptosuite: 'eddsa-jcs-2022' }],
  interact: { service: [{ type: 'UnmediatedPresentationService2021', serviceEndpoint: EXCHANGE }] },
};
const authentication = {
  query: { type: 'DIDAuthentication', acceptedMethods: [{ method: 'key' }], acceptedCryptosuites: ['eddsa-jcs-2022'] },
  challenge: 'n',
};

/** Each message in turn. */
function exchanging(messages) {
  const left = Object.values(messages);
  return () => left.shift() ?? {};
}

const PATH_WORDS = `$ @ .. .* [*] [0] [-1] [::0] [1:] [?@] ?( ) == < && || ! ' 'a' null length(@) count(@.*) match( search( value( \\u \\p{L} {9} .@a =~`;

export const LINK_FUZZERS = {
  JSONPath: {
    share: 5,
    words: words(PATH_WORDS),
    samples: [
      '$.degrees[0:2:1].title',
      "$..['name','address'].*",
      "$.degrees[?(@.title == 'MA' || !@.year && $.age >= 1.8e1)]",
      '$[?length(@) > 1 && count(@.*) < 3 && value(@..city) != "\\u00e4"]',
      "$.degrees[?match(@.title, '[A-Z]{1,2}(Sc)?') && search(@.title, $.name)]",
    ],
    read: (path) => compileJsonPath(path, 'path', new Budget(1e5, 'It')).select(CLAIMS, new Budget(1e5, 'It')),
  },

  DCQL: {
    share: 0.3,
    words: words(`id format meta path values claims claim_sets options required multiple namespace claim_name a m x
      dc+sd-jwt mso_mdoc ldp_vc jwt_vc_json etsi_tl openid_federation _sd cnf proof @context type age_over_18 purpose`),
    samples: [
      { credentials: [sdJwtQuery] },
      { credentials: [w3cQuery('jwt_vc_json', 'Card'), w3cQuery('ldp_vc', `${TERMS}Card`)] },
      { credentials: [mdocQuery, vouched], credential_sets: [{ options: [['v'], ['m']], purpose: 'Age' }] },
    ].map((query) => ({ query })),
    read: ({ query }) => asking({ dcql_query: query }),
  },

  'a presentation definition': {
    share: 0.3,
    words: words(`${PATH_WORDS} $ref # const enum pattern contains items not allOf format date formatMinimum optional
      predicate required preferred limit_disclosure is_holder same_subject statuses schema uri pick all count min max
      from from_nested frame A jwt_vp ldp_vp mso_mdoc alg`),
    samples: [
      definitionOf(
        { jwt_vc_json: { alg: ['EdDSA'] }, ldp_vc: { proof_type: ['DataIntegrityProof'] } },
        {
          fields: [
            field('$.type', { type: 'array', contains: { const: 'Card' } }),
            field('$.credentialSubject.age', { type: 'number', minimum: 18 }, { id: 'f', predicate: 'preferred' }),
          ],
          statuses: { revoked: { directive: 'disallowed' } },
        },
        { submission_requirements: [{ rule: 'pick', min: 1, max: 2, from_nested: [{ rule: 'all', from: 'A' }] }] },
      ),
      definitionOf(
        { 'vc+sd-jwt': { 'sd-jwt_alg_values': ['EdDSA'] } },
        {
          limit_disclosure: 'required',
          fields: [field('$.degrees[*].title', { pattern: '^M' }), field('$..city', undefined, { optional: true })],
        },
      ),
      definitionOf(
        { mso_mdoc: { alg: ['ES256'] } },
        { limit_disclosure: 'required', fields: [field("$['card']['name']", undefined, { intent_to_retain: false })] },
      ),
    ].map((definition) => ({ definition })),
    read: ({ definition }) => asking({ presentation_definition: definition }),
  },

  'an OpenID4VP link': {
    share: 0.25,
    words:
      words(`client_id_scheme client_metadata_uri presentation_definition_uri request request_uri request_uri_method
      post scope redirect_uri transaction_data verifier_info id_token direct_post.jwt x509_hash: x509_san_dns: none crit
      exp nbf aud jwks_uri vp_formats authorization_encrypted_response_alg authorization_encrypted_response_enc X25519`),
    samples: [
      {
        query: { client_id: 'x509_san_dns:shop.example', ...byReference },
        header: { alg: 'EdDSA', typ: 'oauth-authz-req+jwt', x5c: certificate.x5c },
        claims: {
          ...REQUEST,
          client_id: 'x509_san_dns:shop.example',
          response_mode: 'direct_post.jwt',
          dcql_query: small,
          client_metadata: {
            client_name: 'The shop',
            jwks: { keys: [{ ...encryptionKey, kid: 'k', use: 'enc', alg: 'ECDH-ES' }] },
            encrypted_response_enc_values_supported: ['A128GCM'],
            vp_formats_supported: { mso_mdoc: { issuerauth_alg_values: [-7] } },
          },
        },
        served: ANSWERING,
      },
      {
        query: { client_id: issuer.uri, ...byReference },
        header: { alg: 'EdDSA', typ: 'JWT', kid: issuer.signer.kid },
        claims: {
          ...REQUEST,
          client_id: issuer.uri,
          client_id_scheme: 'did',
          presentation_definition_uri: `${SHOP}/d`,
        },
        served: { ...ANSWERING, [`${SHOP}/d`]: definitionOf({ jwt_vc: {} }, { fields: [field('$.type')] }) },
      },
    ],
    async read({ query, served, ...request }) {
      const token = await signedRequest(request, 'x5c' in request.header ? certificate.signer : issuer.signer);
      await holding.open(linkOf('openid4vp://', query), { ...served, [byReference.request_uri]: token });
    },
  },

  'an OpenID4VCI offer': {
    share: 0.15,
    words:
      words(`credential_offer_uri credentials authorization_code issuer_state authorization_server user_pin_required
      authorization_endpoint deferred_credential_endpoint transaction_id interval acceptance_token error DPoP refresh_token
      batch_credential_issuance batch_size credential_response_encryption signed_metadata credentials_supported display
      notification_id mso_mdoc ldp_vc jwt_vc_json did:jwk credential_definition key_attestations_required CREDENTIAL`),
    samples: [
      { query: { credential_offer: offer }, served: issuance, answer: { credentials: [{ credential: 'CREDENTIAL' }] } },
    ],
    read: ({ query, served, answer }) =>
      receiving
        .open(linkOf('openid-credential-offer://', query), { ...served, [`${ISSUER}/credential`]: issuing(answer) })
        .finally(receiving.browseAndEmpty),
  },

  'a VC API link': {
    share: 0.15,
    words: words(`protocols vcapi interact OID4VP OID4VCI redirectUrl referenceId verifiablePresentation request iuv
      verifiablePresentationRequest verifiableCredential EnvelopedVerifiablePresentation DIDAuth QueryByExample required
      trustedIssuer auth_type challenge vc_request_url interaction: id type @context ${EXCHANGE} ${SHOP}/start?iuv=1`),
    samples: [
      { query: { request: { verifiablePresentationRequest: byExample } }, messages: [{ redirectUrl: `${SHOP}/done` }] },
      {
        query: { request: { protocols: { interact: `${SHOP}/start?iuv=1` } } },
        served: { [`${SHOP}/start?iuv=1`]: { protocols: { vcapi: EXCHANGE } } },
        messages: [
          { verifiablePresentationRequest: authentication, referenceId: 'r' },
          { verifiablePresentation: { type: ['VerifiablePresentation'], verifiableCredential: [credentials[0]] } },
        ],
      },
    ],
    read({ query, served, messages }) {
      const link = linkOf('dccrequest://request', query);
      const network = { ...served, [EXCHANGE]: exchanging(messages) };
      return served ? receiving.open(link, network).finally(receiving.browseAndEmpty) : holding.open(link, network);
    },
  },

  'text with a link in it': {
    words: words('openid4vp:// interaction: web+interaction: ?iuv=1 &request= &request_uri= %7B %22 %00 %25 < > ={'),
    samples: [
      `Please open\r\n> <${requestLink({ dcql_query: small }).replace(/.{72}/g, '$&\r\n> ')}>\r\nThank you.`,
      `openid-credential-offer://?credential_offer_uri=${encodeURIComponent(`${ISSUER}/offer`)}`,
      JSON.stringify(offer, null, 1),
      `interaction:${SHOP}/start?iuv=1`,
      `https://lcw.app/request?issuer=shop.example&auth_type=bearer&vc_request_url=${EXCHANGE}`,
    ],
    async read(text) {
      const [link = refuse({ message: 'It holds no link' })] = linksIn(text);
      const served = {
        ...issuance,
        [`${ISSUER}/offer`]: offer,
        [`${SHOP}/start?iuv=1`]: { protocols: { vcapi: EXCHANGE } },
        [EXCHANGE]: { verifiablePresentationRequest: authentication },
      };
      await holding.open(link, served, (id) => holding.queue.view(id, 10));
    },
  },
};
