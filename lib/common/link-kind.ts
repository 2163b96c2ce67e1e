// The script on every page imports this.

/** The browser opens these itself, so they are not meant for a wallet. */
const BROWSER_SCHEME = /^(https?|javascript|data|blob|file|about):/;

export const isAppLink = ({ protocol }: Pick<URL, 'protocol'>): boolean => !BROWSER_SCHEME.test(protocol);

export type LinkKind = 'offer' | 'request' | 'interaction';

/** The VC API's links, and the Digital Credentials Consortium's. Either may be a web address. */
const INTERACTION =
  /^(web\+)?interaction:|^(?!javascript|data|blob|file|about)[^#]*[?&](iuv=1([&#]|$)|vc_request_url=)|^(dccrequest:|https:\/\/lcw\.app\/)[^#]*[?&]request=/;

/** Each ecosystem coins a scheme of its own, so a link is judged by what it carries. */
export function linkKindOf({
  protocol,
  search,
  href,
}: Pick<URL, 'protocol' | 'search' | 'href'>): LinkKind | undefined {
  if (protocol === 'openid-credential-offer:' || /[?&]credential_offer(_uri)?=/.test(search)) return 'offer';
  const asks = /[?&](request_uri=|request=ey|dcql_query=|presentation_definition(_uri)?=)/.test(search);
  if (asks || protocol === 'openid4vp:') return 'request';
  return INTERACTION.test(href) ? 'interaction' : undefined;
}
