// The script on every page imports this.

/** The browser opens these itself, so they are not meant for a wallet. */
const BROWSER_SCHEME = /^(https?|javascript|data|blob|file|about):/;

export const isAppLink = ({ protocol }: Pick<URL, 'protocol'>): boolean => !BROWSER_SCHEME.test(protocol);

/** Each ecosystem coins a scheme of its own, so a link is judged by what it carries. */
export function linkKindOf({ protocol, search }: Pick<URL, 'protocol' | 'search'>): 'offer' | 'request' | undefined {
  if (protocol === 'openid-credential-offer:' || /[?&]credential_offer(_uri)?=/.test(search)) return 'offer';
  const asks = /[?&](request_uri=|request=ey|dcql_query=|presentation_definition(_uri)?=)/.test(search);
  return asks || protocol === 'openid4vp:' ? 'request' : undefined;
}
