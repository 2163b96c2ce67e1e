import { PEX } from '@sphereon/pex';
import { PresentationExchange, VerifiablePresentation } from '@web5/credentials';
import { describe, expect, it } from 'vitest';
import { signJwt } from '../../crypto/jwt.ts';
import { decodePresentation } from '../../formats/jwt-vc/presentation.ts';
import { decodeCredential } from '../../formats/table.ts';
import {
  asksFor,
  createDidWithTwoKeys,
  definitionOf,
  descriptor,
  field,
  holder,
  issue,
  issuer,
  issueSdJwt,
  other,
  respond,
} from './exchange.fixture.ts';

const [mine, theirs] = [await issue({ tier: 'gold', name: 'Ada' }), await issue({ age: 30 }, { subject: other.uri })];
const mapping = (id, outer, inner, suffix = '') => ({
  id,
  format: `jwt_vp${suffix}`,
  path: `$[${outer}]`,
  path_nested: { id, format: `jwt_vc${suffix}`, path: `$.vp.verifiableCredential[${inner}]` },
});

describe('presentAnswers', () => {
  it('sends a credential once and maps it twice', async () => {
    const { presentations, presentationSubmission } = await respond(asksFor('tier', 'name'), [mine]);
    expect(presentations.map((token) => decodePresentation(token).credentials)).toEqual([[mine.token]]);
    expect(presentationSubmission.descriptor_map).toEqual([mapping('tier', 0, 0), mapping('name', 0, 0)]);
  });

  it('signs one presentation for each subject, with a submission of its own', async () => {
    const { presentations, presentationSubmission } = await respond(asksFor('tier', 'age'), [mine, theirs]);
    const decoded = presentations.map(decodePresentation);
    expect(decoded.map((presentation) => presentation.holder)).toEqual([holder.uri, other.uri]);
    expect(presentationSubmission.descriptor_map).toEqual([mapping('tier', 0, 0), mapping('age', 1, 0)]);
    expect(decoded[1].document.presentation_submission.descriptor_map).toEqual([
      { id: 'age', format: 'jwt_vc', path: '$.verifiableCredential[0]' },
    ]);
  });

  it('signs with each key of one identity that a credential is bound to', async () => {
    const { did: ada, keys } = await createDidWithTwoKeys();
    const boundTo = async (cnf, claims) =>
      decodeCredential(await signJwt({ ...(await issue(claims)).payload, cnf }, await issuer.getSigner()));
    const cards = [
      await boundTo({ jwk: keys[0] }, { tier: 'gold' }),
      await boundTo({ jwk: keys[1] }, { age: 30 }),
      await boundTo({ kid: 'did:example:ada#1' }, { city: 'Bonn' }),
    ];
    const { presentations } = await respond(asksFor('tier', 'age', 'city'), cards, { holderOf: async () => ada });
    expect(presentations.map(decodePresentation).map(({ jwt, credentials }) => [jwt.header.kid, credentials])).toEqual([
      ['did:example:ada#0', [cards[0].token]],
      ['did:example:ada#1', [cards[1].token, cards[2].token]],
    ]);
  });

  it.each(['jwt_vc_json', 'jwt_vp_json'])('follows the spelling %s', async (name) => {
    const { presentationSubmission } = await respond({ ...asksFor('tier'), format: { [name]: {} } }, [mine]);
    expect(presentationSubmission.descriptor_map).toEqual([mapping('tier', 0, 0, '_json')]);
  });

  it('sends an SD-JWT as an entry of its own', async () => {
    const json = definitionOf([descriptor('id', [field('$.city')], {}, { format: { 'dc+sd-jwt': {} } })]);
    const { presentations, presentationSubmission } = await respond(json, [
      await issueSdJwt({ city: 'Bonn', age: 30 }),
    ]);
    expect(presentationSubmission.descriptor_map).toEqual([{ id: 'id', format: 'dc+sd-jwt', path: '$[0]' }]);
    expect(presentations[0].split('~')).toHaveLength(3);
  });
});

describe('peers', () => {
  const cases = [
    ['one credential for two descriptors', asksFor('tier', 'name')],
    ['two credentials of one subject', asksFor('tier', 'city')],
    ['two credentials with different subjects', asksFor('tier', 'age')],
  ];

  it.each(cases)('@sphereon/pex accepts %s', async (_, json) => {
    const { presentations, presentationSubmission } = await respond(json, [
      mine,
      theirs,
      await issue({ city: 'Bonn' }),
    ]);
    const result = new PEX().evaluatePresentation(json, presentations, { presentationSubmission });
    expect(result).toMatchObject({ areRequiredCredentialsPresent: 'info', errors: [] });
  });

  it.each(cases)('@web5/credentials accepts %s', async (_, json) => {
    const { presentations } = await respond(json, [mine, theirs, await issue({ city: 'Bonn' })]);
    const answered = [];
    for (const vpJwt of presentations) {
      const { vp } = await VerifiablePresentation.verify({ vpJwt });
      const ids = vp.presentation_submission.descriptor_map.map(({ id }) => id);
      const result = PresentationExchange.evaluatePresentation({
        presentationDefinition: asksFor(...ids),
        presentation: vp,
      });
      expect(result).toMatchObject({ areRequiredCredentialsPresent: 'info', errors: [] });
      answered.push(...ids);
    }
    expect(answered).toEqual(json.input_descriptors.map(({ id }) => id));
  });
});
