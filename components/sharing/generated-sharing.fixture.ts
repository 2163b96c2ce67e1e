import { encode, Tagged } from 'cborg';
import fc from 'fast-check';
import { createIssuer } from '../../e2e/peers/data-integrity.ts';
import { createRegistrar } from '../../e2e/peers/diploma.ts';
import { createIsoReader } from '../../e2e/peers/iso-reader.ts';
import { createMdocIssuer } from '../../e2e/peers/mdoc-issuer.ts';
import { signJwt } from '../../lib/crypto/jwt.ts';
import { issueSdJwtVc } from '../../lib/formats/sd-jwt/issue.ts';

// Credentials and requests for the property of sharing. A further format or protocol is one more entry here.

export const SHOP = 'https://shop.example.com';

/** Every text starts with this and says where it stands, so it can be recognised wherever it turns up. */
export const MARK = 'mark:';

const names = fc.constantFrom('name', 'address', 'id', 'type', 'issuer', 'a.b', 'degrees');
const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof(
    { maxDepth: 2 },
    fc.constant(null),
    fc.array(tie('shape'), { minLength: 1, maxLength: 2 }),
    fc.dictionary(names, tie('shape'), { minKeys: 1, maxKeys: 2 }),
  ),
}));

function marked(value, path) {
  if (value === null) return MARK + path.join('/');
  const entries = Object.entries(value).map(([step, child]) => [step, marked(child, [...path, step])]);
  return Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}

/** Each value at any depth, with its path. */
export function nodesOf(value, path = []) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    const below = [...path, Array.isArray(value) ? Number(key) : key];
    return [{ path: below, value: child }, ...nodesOf(child, below)];
  });
}

const claims = fc
  .dictionary(fc.constantFrom('name', 'address', 'type', 'issuer', 'degrees'), shape, { minKeys: 1, maxKeys: 3 })
  .map((value) => marked(value, []));

const SIGNED_AT = 1_700_000_000;
const ISSUED = '2020-01-01T00:00:00Z';
const optional = (members) => fc.record(members, { requiredKeys: [] });
const text = (name) => fc.constant(MARK + name);

function w3c({ context, start, toPayload, typ }) {
  const parts = fc.record({
    claims,
    isBound: fc.boolean(),
    namesSubjectTwice: fc.boolean(),
    members: optional({ evidence: fc.constant([{ seen: `${MARK}evidence` }]), id: text('id') }),
    beside: optional({ jti: text('id'), iat: fc.constant(SIGNED_AT), exp: fc.constant(4e9), note: text('note') }),
    header: optional({ account: text('header') }),
  });
  return parts.map(({ claims, isBound, namesSubjectTwice, members, beside, header }) => async (issuer, holder) => {
    const document = {
      '@context': [context],
      type: ['VerifiableCredential', 'Card'],
      issuer: issuer.uri,
      [start]: ISSUED,
      credentialSubject: { ...claims, ...(isBound && namesSubjectTwice && { id: holder }) },
      ...members,
    };
    const registered = { iss: issuer.uri, ...(isBound && { sub: holder }), ...beside };
    const token = await signJwt(toPayload(document, registered), await issuer.getSigner(), { typ, ...header });
    const { note: _, ...aliases } = registered;
    return { token, isBound, document, aliases };
  });
}

const office = createMdocIssuer({ docType: 'Card', signed: new Date(SIGNED_AT * 1000), validUntil: new Date(4e12) });

const mdocs = fc
  .dictionary(fc.constantFrom('org.example.1', 'org.example.2'), claims, { minKeys: 1 })
  .map((nameSpaces) => JSON.parse(JSON.stringify(nameSpaces), (_, value) => (typeof value === 'string' ? null : value)))
  .map((nameSpaces) => marked(nameSpaces, []))
  .map((document) => async (_issuer, holder) => {
    const key = JSON.parse(Buffer.from(holder.split(':')[2], 'base64url'));
    return { token: await office.issue(key, { nameSpaces: document }), isBound: true, document, signed: 'Card' };
  });

const college = await createRegistrar();
const TERMS = 'https://example.com/terms#';

/** In a graph, `id` and `type` are no ordinary names, and a list holds no list. */
const graphNames = fc.constantFrom('label', 'address', 'degrees');
const { node } = fc.letrec((tie) => ({
  one: fc.oneof({ maxDepth: 2 }, fc.constant(null), tie('node')),
  node: fc.dictionary(graphNames, fc.oneof(tie('one'), fc.array(tie('one'), { minLength: 2, maxLength: 2 })), {
    minKeys: 1,
    maxKeys: 2,
  }),
}));

const graphs = fc.tuple(node, fc.boolean()).map(([shaped, isBound]) => async (_issuer, holder) => {
  const document = {
    type: ['VerifiableCredential', 'Card'],
    issuer: college.did,
    validFrom: ISSUED,
    credentialSubject: { ...marked(shaped, []), ...(isBound && { id: holder }) },
  };
  const context = ['https://www.w3.org/ns/credentials/v2', { '@vocab': TERMS }];
  const token = JSON.stringify(await college.sign({ '@context': context, ...document }));
  return { token, isBound, document, signed: college.did };
});

const club = await createIssuer('ecdsa-sd-2023');

/** Selecting a claim brings along the id and the type of each object on the way to it. */
function named(value) {
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(named);
  const members = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, named(child)]));
  const { label } = value;
  return typeof label === 'string' ? { ...members, id: `${label}#id`, type: `${label}#type` } : members;
}

const baseProofs = node
  .map((shaped) => named(marked(shaped, [])))
  .map(({ id: _, ...subject }) => subject)
  .chain((subject) => fc.tuple(fc.constant(subject), fc.subarray(nodesOf(subject), { maxLength: 1 }), fc.boolean()))
  .map(([subject, mandatory, isBound]) => async (_issuer, holder) => {
    const mandatoryPointers = ['/issuer', ...mandatory.map(({ path }) => `/credentialSubject/${path.join('/')}`)];
    const members = { type: ['VerifiableCredential', 'Card'], id: `${MARK}card`, validFrom: ISSUED };
    const secured = await club.issue({ ...subject, ...(isBound && { id: holder }) }, members, { mandatoryPointers });
    const { proof: _, '@context': __, ...document } = secured;
    return { token: JSON.stringify(secured), isBound, document, signed: club.id };
  });

/**
 * `credentials` generates functions that issue one. They give its `token`, the `document` that paths start from, and
 * the `aliases` that Presentation Exchange can ask for beside it. `signed` is a value that is always sent, where
 * that is not the issuer's DID. `dcql` and `definition` are how a request names the format.
 */
export const FORMATS = {
  'data model 1.1': {
    credentials: w3c({
      context: 'https://www.w3.org/2018/credentials/v1',
      start: 'issuanceDate',
      typ: 'JWT',
      toPayload: (vc, registered) => ({ vc, ...registered }),
    }),
    dcql: { format: 'jwt_vc_json', meta: { type_values: [['Card']] } },
  },
  'data model 2.0': {
    credentials: w3c({
      context: 'https://www.w3.org/ns/credentials/v2',
      start: 'validFrom',
      typ: 'vc+jwt',
      toPayload: (document, registered) => ({ ...document, ...registered }),
    }),
  },
  'SD-JWT': {
    credentials: fc
      .tuple(claims, optional({ sub: text('sub'), jti: text('jti') }))
      .map(([own, registered]) => ({ ...own, ...registered }))
      .chain((all) => fc.tuple(fc.constant(all), fc.subarray(nodesOf(all).map(({ path }) => path)), fc.boolean()))
      .map(([all, disclosable, isBound]) => async (issuer, holder) => {
        const options = { issuer: issuer.uri, vct: 'Card', claims: all, disclosable, now: () => SIGNED_AT * 1000 };
        const holderKey = isBound ? `${holder}#0` : undefined;
        const token = await issueSdJwtVc({ ...options, holderKey, signer: await issuer.getSigner() });
        const document = {
          ...all,
          iss: issuer.uri,
          iat: SIGNED_AT,
          vct: 'Card',
          ...(isBound && { cnf: { kid: holderKey } }),
        };
        return { token, isBound, document, aliases: { issuer: issuer.uri } };
      }),
    dcql: { format: 'dc+sd-jwt', meta: { vct_values: ['Card'] } },
  },
  'JSON-LD': {
    credentials: graphs,
    dcql: { format: 'ldp_vc', meta: { type_values: [[`${TERMS}Card`]] } },
    definition: { format: { ldp_vc: {} } },
    isJsonLd: true,
  },
  'JSON-LD with a base proof': {
    credentials: baseProofs,
    dcql: { format: 'ldp_vc', meta: { type_values: [['Card']] } },
    definition: { format: { ldp_vc: {} } },
  },
  mdoc: {
    credentials: mdocs,
    dcql: { format: 'mso_mdoc', meta: { doctype_value: 'Card' } },
    definition: { format: { mso_mdoc: {} } },
    needsTranscript: true,
  },
};

const presentationExchange = {
  supports: () => true,
  askable: ({ document, aliases }) => nodesOf({ ...document, ...aliases }),
  hasOptionalClaims: true,
  parameters: (queries, format) => ({
    presentation_definition: {
      id: 'definition',
      ...format.definition,
      input_descriptors: queries.map((asked, index) => ({
        id: `q${index}`,
        constraints: {
          fields: asked.map(({ path, optional }) => ({
            path: [`$${path.map((step) => `[${JSON.stringify(step)}]`).join('')}`],
            optional,
          })),
        },
      })),
    },
  }),
};

const dcql = {
  supports: (format) => 'dcql' in format,
  askable: ({ document }, format) => nodesOf(document).filter(({ path }) => format !== FORMATS.mdoc || path.length > 1),
  hasOptionalClaims: false,
  parameters: (queries, format, { isBound }) => ({
    dcql_query: {
      credentials: queries.map((asked, index) => ({
        id: `q${index}`,
        ...format.dcql,
        require_cryptographic_holder_binding: isBound,
        claims: asked.map(({ path }) => ({ path })),
      })),
    },
  }),
};

const COMMON = { response_type: 'vp_token', nonce: 'nonce' };

function byLink(parameters) {
  const written = Object.entries(parameters).map(([name, value]) => [name, JSON.stringify(value)]);
  const own = { ...COMMON, client_id: `redirect_uri:${SHOP}/answer`, response_mode: 'direct_post' };
  return ['linkRequest', `openid4vp://?${new URLSearchParams([...Object.entries(own), ...written])}`];
}

function byBrowser(parameters) {
  const data = { ...COMMON, response_mode: 'dc_api', ...parameters };
  return ['digitalRequest', [{ protocol: 'openid4vp-v1-unsigned', data }]];
}

const isoSession = await createIsoReader({ origin: SHOP, rootPem: office.rootPem }).ask();
const embedded = (value) => new Tagged(24, encode(value));

const isoMdoc = {
  supports: (format) => format === FORMATS.mdoc,
  askable: ({ document }) => nodesOf(document).filter(({ path }) => path.length === 2),
  hasOptionalClaims: false,
  parameters: (queries) => ({
    version: '1.1',
    docRequests: queries.map((asked) => {
      const nameSpaces = {};
      for (const { path } of asked) nameSpaces[path[0]] = { ...nameSpaces[path[0]], [path[1]]: false };
      return { itemsRequest: embedded({ docType: 'Card', nameSpaces }) };
    }),
    deviceRequestInfo: embedded({ useCases: [{ mandatory: true, documentSets: [[...queries.keys()]] }] }),
  }),
  call(deviceRequest) {
    const { protocol, data } = isoSession.request;
    const written = Buffer.from(encode(deviceRequest)).toString('base64url');
    return ['digitalRequest', [{ protocol, data: { ...data, deviceRequest: written } }]];
  },
  decrypt: async ({ data }) => ({ response: (await isoSession.decrypt(data)).deviceResponse.encodedForOid4Vp }),
};

/** A list in an example wants all that it holds, so each claim that is asked for can be an entry of its own. */
function exampleOf(asked) {
  const example = {};
  for (const { path, value } of asked) {
    const [first, ...rest] = path.filter((step) => typeof step === 'string');
    example[first] = [...(example[first] ?? []), rest.reduceRight((inner, name) => ({ [name]: inner }), value)];
  }
  return example;
}

const vcApi = {
  supports: (format) => format.isJsonLd,
  askable: ({ document }) => nodesOf(document),
  hasOptionalClaims: false,
  parameters: (queries) => ({
    query: queries.map((asked) => ({
      type: 'QueryByExample',
      group: 'all',
      credentialQuery: { example: exampleOf(asked) },
    })),
    challenge: 'nonce',
    interact: { service: [{ type: 'UnmediatedPresentationService2021', serviceEndpoint: `${SHOP}/answer` }] },
  }),
  call: (request) => [
    'interaction',
    `dccrequest://request?${new URLSearchParams({ request: JSON.stringify(request) })}`,
  ],
};

/** `call` gives the kind of request and its parameters. */
export const PROTOCOLS = {
  'the VC API': vcApi,
  'vc.request': {
    ...presentationExchange,
    supports: (format) => !format.needsTranscript,
    call: (parameters) => ['share', { presentationDefinition: parameters.presentation_definition, challenge: 'nonce' }],
  },
  'a link with Presentation Exchange': { ...presentationExchange, call: byLink },
  'a link with DCQL': { ...dcql, call: byLink },
  'the Digital Credentials API with Presentation Exchange': { ...presentationExchange, call: byBrowser },
  'the Digital Credentials API with DCQL': { ...dcql, call: byBrowser },
  'org-iso-mdoc': isoMdoc,
};
