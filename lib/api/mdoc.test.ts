import { Verifier } from 'lanyard-wallet';
import { expect, it } from 'vitest';
import { LICENCE_NAMESPACE, LICENCE_TYPE } from '../../e2e/peers/mdoc-issuer.ts';
import { now } from '../credentials/credentials.fixture.ts';
import { licence, office } from '../formats/mdoc/mdoc.fixture.ts';

it('verifies an mdoc under a trusted certificate, and under no other', async () => {
  const verify = (trustedCertificates) =>
    new Verifier({ trustedCertificates, now }).verifyCredential({ credential: licence, trustedIssuers: 'any' });
  expect(await verify([office.rootPem])).toMatchObject({
    format: 'mso_mdoc',
    token: licence,
    types: [LICENCE_TYPE],
    claims: { [LICENCE_NAMESPACE]: { birth_date: '1984-01-26', age_over_21: true } },
  });
  await expect(verify([])).rejects.toMatchObject({ reason: 'untrustedCertificate' });
});
