import { quote, Web5Error } from '../../common/errors.ts';

/** A domain is written as a host, as an origin, or as an address there. */
function namesOrigin(domain: string, origin: string): boolean {
  const address = domain.includes('://') ? domain : `${new URL(origin).protocol}//${domain}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url?.origin === origin && !url.username && !url.password;
}

/**
 * The origin that the person is shown, and that the signed `domain` names. It is the one that gets the answer, or one
 * whose server sent the wallet there. Any other would let a stranger pass on a site's challenge and keep the proof.
 */
export function partyOf(domain: string | undefined, recipient: string, referrers: readonly string[]): string {
  const party = domain === undefined ? recipient : [recipient, ...referrers].find((one) => namesOrigin(domain, one));
  if (party) return party;
  const message = `The request wants a proof for ${quote(domain)}, but it would go to ${new URL(recipient).host}`;
  throw new Web5Error('invalidRequest', message, { reason: 'wrongOrigin' });
}
