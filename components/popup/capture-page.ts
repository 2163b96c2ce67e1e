import browser from 'webextension-polyfill';

export interface PageInFront {
  tabId: number;
  origin: string;
}

/**
 * Gives `read` a picture of what the page shows. Undefined where another tab or page came to the front before that
 * was done, even for a moment: the picture could then be of another site than the one that would be named.
 */
export async function readPage<Result>(
  { tabId, origin }: PageInFront,
  read: (picture: string) => Promise<Result>,
): Promise<Result | undefined> {
  let moved = false;
  const onActivated = (): void => {
    moved = true;
  };
  const onUpdated = (updated: number, { url }: { url?: string }): void => {
    if (updated === tabId && url !== undefined && URL.parse(url)?.origin !== origin) moved = true;
  };
  const windowInFront = async (): Promise<number | undefined> => {
    const { active, url = '', windowId } = await browser.tabs.get(tabId);
    return active && !moved && URL.parse(url)?.origin === origin ? windowId : undefined;
  };
  browser.tabs.onActivated.addListener(onActivated);
  browser.tabs.onUpdated.addListener(onUpdated);
  try {
    const windowId = await windowInFront();
    if (windowId === undefined) return undefined;
    const result = await read(await browser.tabs.captureVisibleTab(windowId, { format: 'png' }));
    return (await windowInFront()) === windowId ? result : undefined;
  } finally {
    browser.tabs.onActivated.removeListener(onActivated);
    browser.tabs.onUpdated.removeListener(onUpdated);
  }
}
