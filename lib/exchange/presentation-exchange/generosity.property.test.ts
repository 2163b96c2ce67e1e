import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shareOfRuns } from '../../../e2e/support/share-of-runs.ts';
import { Verifier } from '../../api/verifier.ts';
import { Web5Error } from '../../common/errors.ts';
import { defaultAnswers } from '../rules.ts';
import { parseDefinition } from './definition.ts';
import {
  binding,
  definitionOf,
  descriptor,
  field,
  holder,
  issueAs,
  issuer,
  other,
  respond,
  respondWith,
} from './exchange.fixture.ts';
import { matchDefinition } from './match.ts';

// The oracle is each demand's `holds`. It reads the facts that the credential was made from, and no path or filter.

const signers = { trusted: issuer, stranger: other };
const mostly = (usual, ...rare) => fc.constantFrom(usual, usual, ...rare);
const person = fc.record({
  adult: fc.boolean(),
  role: fc.constantFrom('member', 'banned', ['guest'], ['guest', 'member'], ['banned', 'member'], ['member', 'banned']),
});
const facts = fc.record({
  format: fc.constantFrom('jwt_vc', 'vc+jwt', 'dc+sd-jwt'),
  signer: fc.constantFrom('trusted', 'stranger'),
  posesAs: fc.constantFrom('trusted', 'stranger'),
  own: person,
  companion: person,
  companionIs: fc.constantFrom('absent', 'first', 'second', 'nested'),
  localName: mostly('1', '2'),
  hidesFirstRole: mostly(false, true),
});

function credentialOf({ format, signer, posesAs, own, companion, companionIs, localName }) {
  const them = { id: other.uri, ...companion };
  const claims = { ...own, issuer: signers[posesAs].uri, ...(companionIs === 'nested' && { child: them }) };
  if (format === 'dc+sd-jwt') return issueAs(format, signers[signer], { sub: localName, ...claims });
  const me = { id: holder.uri, ...claims };
  const credentialSubject = { first: [them, me], second: [me, them] }[companionIs] ?? me;
  return issueAs(format, signers[signer], { credentialSubject });
}

const claim = (name, steps = ['']) =>
  fc
    .tuple(fc.boolean(), fc.constantFrom(...steps))
    .map(([searches, step]) =>
      (searches ? ['$.'] : ['$', '$.credentialSubject', '$.vc.credentialSubject[*]']).map(
        (root) => `${root}.${name}${step}`,
      ),
    );
const issuerPath = fc.constantFrom(['$.iss'], ['$.issuer'], ['$..issuer'], ['$.vc.issuer.id', '$.issuer']);
const demandOf = (path, filters, holds) =>
  fc.record({ path, filter: fc.constantFrom(...filters), holds: fc.constant(holds) });
const rolesOf = ({ own }) => [own.role].flat();
const demand = fc.oneof(
  demandOf(claim('adult'), [{ const: true }, { not: { const: false } }], ({ own }) => own.adult),
  demandOf(claim('role', ['', '[*]']), [{ const: 'member' }, { pattern: '^mem' }], (it) =>
    rolesOf(it).includes('member'),
  ),
  demandOf(
    claim('role', ['', '[*]']),
    [{ type: 'string', not: { enum: ['banned'] } }, { not: { const: 'banned' } }],
    (it) => !rolesOf(it).includes('banned'),
  ),
  demandOf(issuerPath, [{ const: issuer.uri }, { not: { const: other.uri } }], ({ signer }) => signer === 'trusted'),
);

const subjectOf = ({ format, signer, localName }) => (format === 'dc+sd-jwt' ? `${signer} ${localName}` : 'holder');

function definitionFor(cases, sameSubject) {
  const ids = cases.map((_, index) => `d${index}`);
  const naming = (field_id) => [{ field_id, directive: 'required' }];
  return definitionOf(
    cases.map(({ demand: { path, filter } }, index) =>
      descriptor(ids[index], [field('$', filter, { id: ids[index], path })], {
        is_holder: naming([ids[index]]),
        same_subject: sameSubject ? naming(ids) : [],
      }),
    ),
  );
}

/** All of an SD-JWT, but for a first role that its holder would rather keep back. */
function disclosureOf({ own, hidesFirstRole }, { document }) {
  const role = hidesFirstRole && Array.isArray(own.role) && own.role.length > 1 ? ['role', 1] : ['role'];
  return Object.keys(document).map((name) => (name === 'role' ? role : [name]));
}

const verifier = new Verifier();
const verify = (response, presentationDefinition) =>
  verifier
    .verifyPresentationResponse({ response, presentationDefinition, trustedIssuers: 'any', ...binding })
    .catch((error) => {
      expect(error).toBeInstanceOf(Web5Error);
      expect(error.reason).toBeOneOf(['wrongMapping', 'subjectsDiffer']);
    });

it('is no more generous than the definition, and accepts what the wallet offers', async () => {
  const outcomes = new Set();
  const oneCase = fc.record({ facts, demand });
  const pair = fc.tuple(oneCase, oneCase);
  // Few random pairs meet both demands, so these leave only the subjects to differ.
  const always = demandOf(claim('adult'), [{ type: 'boolean' }], () => true);
  const named = fc.record({ facts: facts.map((it) => ({ ...it, format: 'dc+sd-jwt' })), demand: always });
  const cases = fc.oneof({ arbitrary: fc.tuple(oneCase), weight: 6 }, pair, fc.tuple(named, named));
  await fc.assert(
    fc.asyncProperty(cases, mostly(true, false), async (cases, sameSubject) => {
      const json = definitionFor(cases, sameSubject);
      const credentials = await Promise.all(cases.map((one) => credentialOf(one.facts)));
      const disclosures = cases.map((one, index) => disclosureOf(one.facts, credentials[index]));
      const result = await verify(await respondWith(json, credentials, disclosures), json);
      outcomes.add(result !== undefined);
      for (const [index, { facts, demand }] of result ? cases.entries() : []) {
        const { issuer, claims } = result.credentials[`d${index}`];
        expect(demand.holds(facts)).toBe(true);
        expect([issuer, claims.adult]).toEqual([signers[facts.signer].uri, facts.own.adult]);
        expect(rolesOf(facts)).toEqual(expect.arrayContaining([claims.role].flat()));
        if (sameSubject) expect(subjectOf(facts)).toBe(subjectOf(cases[0].facts));
      }
      const isOffered = defaultAnswers(matchDefinition(parseDefinition(json), credentials)) !== undefined;
      if (result) expect(isOffered).toBe(true);
      if (isOffered) expect(await verify(await respond(json, credentials), json)).toBeDefined();
    }),
    shareOfRuns(2),
  );
  expect(outcomes.size).toBe(2);
});
