import { isAppLink, linkKindOf } from '../common/link-kind.ts';
import { LINK_METHODS, RELEASE_LINKS } from '../protocol/page-messages.ts';
import { callBackground, isExtensionAlive } from './background-call.ts';

export const isLinkMethod = (method: string): boolean => Object.values(LINK_METHODS).includes(method);

/** The page never hears how it ended: the link may be someone else's, in a comment or an email. */
function open(method: string, href: string): void {
  const withdraw = callBackground(method, JSON.stringify(href), (reply) => {
    // Left to another wallet: the browser does what the click would have done.
    if ('failure' in reply && reply.failure.code === 'unsupported') location.assign(href);
  });
  addEventListener('pagehide', withdraw, { once: true });
}

function watch(click: MouseEvent): void {
  // With a modifier key, the browser opens the link in another wallet.
  if (!click.isTrusted || click.ctrlKey || click.metaKey || click.shiftKey || click.altKey) return;
  const path = click.composedPath();
  const link = path.find((node) => node instanceof HTMLAnchorElement);
  if (!link) return;
  // Like the browser's own default action: after the page's listeners, even one that stops the event on its way.
  const decide = (event: Event): void => {
    const isLastStop = event === click && (event.cancelBubble || event.currentTarget === path.at(-1));
    const kind = isLastStop && linkKindOf(link);
    if (!kind || (kind !== 'interaction' && !isAppLink(link))) return;
    if (event.defaultPrevented || !isExtensionAlive()) return;
    event.preventDefault();
    open(LINK_METHODS[kind], link.href);
  };
  for (const node of path) node.addEventListener('click', decide, { once: true });
}

/** Takes real clicks on links that carry a request, an offer or an interaction. */
export function takeLinkClicks(): void {
  addEventListener('click', watch, true);
  addEventListener(RELEASE_LINKS, () => removeEventListener('click', watch, true));
}
