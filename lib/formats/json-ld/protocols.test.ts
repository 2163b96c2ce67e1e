import { decodeProtectedHeader } from 'jose';
import { describe, expect, it } from 'vitest';
import { createIssuer, peerVerifies, V2 } from '../../../e2e/peers/data-integrity.ts';
import { createDid } from '../../api/index.ts';
import { makeContext } from '../../credentials/credentials.fixture.ts';
import { proofIn, scriptedIssuer } from '../../exchange/openid4vci/scripted-issuer.fixture.ts';
import { readDcApiRequest } from '../../exchange/openid4vp/dc-api.ts';
import { matchRequest } from '../../exchange/openid4vp/match.ts';
import { approve, SITE } from '../../exchange/openid4vp/wallet.fixture.ts';
import { inspect } from '../../wallet/verify/inspect.ts';
import { decodeCredential } from '../table.ts';

const club = await createIssuer();
const holder = await createDid({ method: 'key' });
const held = [decodeCredential(JSON.stringify(await club.issue({ id: holder.uri, level: 'gold' })))];

it('comes over OpenID4VCI as an object, and is asked for by its contexts in draft 13', async () => {
  const credential_definition = { '@context': [V2], type: ['VerifiableCredential', 'Membership'] };
  const issue = async (message) => {
    const [id] = decodeProtectedHeader(proofIn(message)).kid.split('#');
    return { credential: await club.issue({ id, level: 'gold' }) };
  };
  const issuer = scriptedIssuer({
    card: {
      format: 'ldp_vc',
      vct: undefined,
      credential_definition,
      cryptographic_binding_methods_supported: ['did:jwk'],
    },
    answers: { '/token': { access_token: 'access', token_type: 'Bearer', c_nonce: 'n' }, '/credential': issue },
  });
  expect(decodeCredential((await issuer.collect()).token)).toMatchObject({ format: 'ldp_vc', issuer: club.id });
  expect(issuer.sent('/credential')[0].body).toMatchObject({ format: 'ldp_vc', credential_definition });
});

describe('OpenID4VP', () => {
  const binding = { audience: `origin:${SITE}`, challenge: 'nonce' };
  const dcql_query = { credentials: [{ id: 'card', format: 'ldp_vc', meta: { type_values: [['Membership']] } }] };
  const presentation_definition = {
    id: 'd',
    input_descriptors: [{ id: 'card', constraints: { fields: [{ path: ['$.credentialSubject.level'] }] } }],
  };

  function requestFor(query, vp_formats_supported) {
    const data = { response_type: 'vp_token', response_mode: 'dc_api', nonce: 'nonce', ...query };
    const request = { protocol: 'openid4vp-v1-unsigned', data: { ...data, client_metadata: { vp_formats_supported } } };
    return readDcApiRequest(request, SITE, makeContext());
  }

  it('answers DCQL with an object that a peer verifies', async () => {
    const { vp_token } = await approve(await requestFor({ dcql_query }, {}), held, holder);
    await peerVerifies(vp_token.card[0], binding);
  });

  it('answers a definition whose format only the metadata names, in the suite that is named there', async () => {
    const formats = { ldp_vc: {}, ldp_vp: { proof_type: ['Ed25519Signature2020'] } };
    const response = await approve(await requestFor({ presentation_definition }, formats), held, holder);
    expect(response.vp_token.proof.type).toBe('Ed25519Signature2020');
    expect(response.presentation_submission.descriptor_map).toMatchObject([
      { format: 'ldp_vp', path: '$', path_nested: { format: 'ldp_vc', path: '$.verifiableCredential[0]' } },
    ]);
    await peerVerifies(response.vp_token, binding);

    const definition = { text: JSON.stringify({ ...presentation_definition, format: formats }) };
    const question = { input: { text: JSON.stringify(response) }, definition, ...binding };
    const inspection = await inspect(question, makeContext({}, Date.now));
    expect(inspection).toMatchObject({ verdict: 'valid', bound: true, definition: { satisfied: true } });
  });

  it('withholds a credential whose suite the verifier cannot check', async () => {
    const request = await requestFor({ dcql_query }, { ldp_vc: { cryptosuite_values: ['bbs-2023'] } });
    expect(matchRequest(request, held).queries).toMatchObject([{ withheld: [{ reason: 'formatNotAccepted' }] }]);
  });
});
