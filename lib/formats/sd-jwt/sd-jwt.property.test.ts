import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Web5Error } from '../../common/errors.ts';
import { decodeTokenStatusList, signTokenStatusList, statusAt } from '../../credentials/status/token-list.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import { decodeSdJwtVc } from './decode.ts';
import { mapDisclosures, selectDisclosures } from './disclose.ts';
import { issueSdJwtVc } from './issue.ts';
import { digest, encode, ISSUER, newSigner, unsigned } from './sd-jwt.fixture.ts';

const signer = { ...(await newSigner()), sign: async () => new Uint8Array(64) };

const treeOf = (names) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('object'),
    ),
    object: fc.dictionary(fc.constantFrom(...names), tie('value'), { maxKeys: 3 }),
  })).object;
const anyClaims = treeOf(['a', 'b', '0', '', 'ü', '__proto__']).map((claims) => JSON.stringify(claims));

it('reads back any claims, and reveals exactly the leaves that the map foretells', async () => {
  await fc.assert(
    fc.asyncProperty(anyClaims, fc.infiniteStream(fc.boolean()), async (json, coins) => {
      const toss = () => coins.next().value;
      const issue = async (disclosable) =>
        decodeSdJwtVc(
          await issueSdJwtVc({ issuer: ISSUER, signer, vct: 'a', claims: { data: JSON.parse(json) }, disclosable }),
        );
      const leaves = mapDisclosures(await issue(undefined)).leaves();
      const paths = leaves
        .flatMap(({ path }) => path.map((_, end) => path.slice(0, end + 1)))
        .filter(([top]) => top === 'data');
      const credential = await issue(paths.filter(toss));
      expect(credential.document.data).toEqual(JSON.parse(json));

      const asked = paths.filter(() => toss() && toss());
      const map = mapDisclosures(credential);
      const sent = map.neededFor(asked);
      const foretold = map.leaves().filter(({ needs }) => needs.every((position) => sent.includes(position)));
      const seen = mapDisclosures({ token: selectDisclosures(credential, asked) }).leaves();
      // A container whose content stays hidden arrives empty, so only scalars are compared.
      const scalars = (list) => list.map(({ value }) => value).filter((value) => value !== Object(value));
      expect(scalars(seen)).toEqual(scalars(foretold));
      const covered = map
        .leaves()
        .filter(({ path }) => asked.some((one) => one.every((step, at) => step === path[at])));
      expect(foretold).toEqual(expect.arrayContaining(covered));
    }),
  );
});

it('gives a credential or a typed error for any token', () => {
  const value = treeOf(['_sd', '...', '_sd_alg', 'cnf', 'exp', 'vct', 'iss', 'a']);
  const content = fc.oneof(fc.jsonValue(), fc.tuple(fc.string(), value), fc.tuple(fc.string(), fc.string(), value));
  const built = fc
    .tuple(value, fc.array(content.map(encode), { maxLength: 3 }))
    .map(([claims, disclosures]) => unsigned({ _sd: disclosures.map((one) => digest(one)), ...claims }, disclosures));
  fc.assert(
    fc.property(fc.oneof(built, fc.string({ unit: fc.constantFrom('~', '.', 'e30', 'é') })), (token) => {
      let outcome: unknown;
      try {
        outcome = decodeSdJwtVc(token).token;
      } catch (error) {
        outcome = error;
      }
      expect(outcome === token || outcome instanceof Web5Error).toBe(true);
    }),
  );
});

it('reads back any status list', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(2), { minLength: 1, maxLength: 40 }), async (statuses) => {
      const [revoked, suspended] = [1, 2].map((wanted) => [...statuses.keys()].filter((at) => statuses[at] === wanted));
      const token = await signTokenStatusList({
        uri: 'a',
        issuer: ISSUER,
        signer,
        size: statuses.length,
        revoked,
        suspended,
      });
      const list = await decodeTokenStatusList(decodeJwt(token).claims.status_list);
      expect(statuses.map((_, index) => statusAt(list, index))).toEqual(statuses);
    }),
  );
});
