import { quote } from '../../common/errors.ts';
import type { Claim } from '../../credentials/claims.ts';
import type { Credential, CredentialStatus, VerificationContext } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { claimsOf, decodeCredential } from '../../formats/table.ts';
import { verifyForKeeping } from '../../formats/verify.ts';
import { type Change, patch } from '../../vault/collection.ts';
import { reviseInstances } from './batch.ts';
import { freshNetwork } from './fresh-network.ts';
import { type IncomingCard, type IntakeContext, verifyIncoming } from './intake.ts';
import { showingProgress } from './progress.ts';
import { worstStatus } from './status.ts';
import { credentials, type Instance } from './stored.ts';
import { claimKey, compareInstances } from './traces.ts';

const UUID = /^(urn:uuid:)?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** What it says of the person. Some issuers put the credential's own serial number among that. */
function saidBy(credential: Credential): Map<string, Claim> {
  const isSerial = ({ name, value }: Claim): boolean => name.join() === 'id' && UUID.test(String(value));
  const claims = claimsOf(credential).filter((claim) => claim.section === 'subject' && !isSerial(claim));
  return new Map(claims.map((claim) => [claimKey(claim), claim]));
}

/** The claims about the person that one has and the other has not, or has with another value. */
export function differingClaims(one: Credential, other: Credential): Claim[] {
  const [said, otherSaid] = [saidBy(one), saidBy(other)];
  const differs = (key: string): boolean =>
    JSON.stringify(said.get(key)?.value) !== JSON.stringify(otherSaid.get(key)?.value);
  return [...new Map([...said, ...otherSaid])].filter(([key]) => differs(key)).map(([, claim]) => claim);
}

export function assertSameKind(one: Credential, other: Credential): void {
  const kindOf = ({ format, issuer, types }: Credential): string => JSON.stringify([format, issuer, types.toSorted()]);
  if (kindOf(one) !== kindOf(other)) throw invalid('batchDisagrees', 'The credentials differ in their issuer or type');
}

/** Verifies the instances of one card, and gives what was found, as of the first. */
export async function verifyBatch(
  tokens: readonly string[],
  { wallet, network, origin }: Pick<IntakeContext, 'wallet' | 'origin'> & { network: VerificationContext },
): Promise<IncomingCard> {
  const others = tokens.slice(1);
  const context = others.length > 0 ? freshNetwork(network) : network;
  const [card] = await verifyIncoming(tokens.slice(0, 1), context, origin);
  if (!card) throw new Error('A credential was neither verified nor refused');
  const first = decodeCredential(card.token);
  const statuses: CredentialStatus[] = [card.status];
  for await (const other of showingProgress(wallet, others)) {
    const { credential, status, issuerProof, attachments } = await verifyForKeeping(other, context);
    assertSameKind(first, credential);
    const [differing] = differingClaims(first, credential);
    if (differing)
      throw invalid('batchDisagrees', `The credentials of one batch differ in ${quote(differing.name.join('.'))}`);
    if (issuerProof?.by === 'certificate' && !issuerProof.trusted && !card.unlistedCertificate) {
      throw invalid('batchDisagrees', 'Only some credentials of the batch are signed under a trusted certificate');
    }
    statuses.push(status);
    if (attachments) card.attachments = { ...attachments, ...card.attachments };
  }
  return { ...card, status: worstStatus(statuses) };
}

/** Makes these the instances of a card, in place of any that it has. */
export function keepBatch(id: string, members: Instance[], receivedAt: number): Change[] {
  const compared = compareInstances(members.map(({ token }) => decodeCredential(token)));
  const batch = { size: members.length, unsent: members.length, receivedAt, ...compared };
  return [patch(credentials, id, { batch }), ...reviseInstances(id, () => members)];
}
