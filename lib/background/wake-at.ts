import browser from 'webextension-polyfill';

/** The shortest period that Chrome allows. */
const RING_AGAIN_MINUTES = 0.5;

/**
 * Sets the alarm, or without a time clears it. It rings again until one or the other is done, since a background that
 * is killed as it answers would never be woken otherwise.
 */
export async function wakeAt(name: string, when: number | undefined): Promise<void> {
  if (when === undefined) await browser.alarms.clear(name);
  else await browser.alarms.create(name, { when, periodInMinutes: RING_AGAIN_MINUTES });
}
