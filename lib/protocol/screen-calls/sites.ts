import * as v from 'valibot';
import { activityChoices, listActivity } from '../../wallet/activity/list.ts';
import { settingsSchema } from '../../wallet/settings/settings.ts';
import { disconnectSite, sites, siteView } from '../../wallet/sites/connections.ts';
import { originSchema } from '../../wallet/sites/origin.ts';
import { noInput, pageEntries, unlockedCall } from './define.ts';

const bySite = v.object({ origin: originSchema });

export const siteCalls = {
  'sites.list': unlockedCall(v.object(pageEntries), async (query, { records }) => {
    const { items, next } = await records.page(sites, query);
    const views = await Promise.all(items.map(({ value }) => siteView(records, value)));
    return { items: views.filter((view) => view !== undefined), next };
  }),

  'sites.get': unlockedCall(bySite, async ({ origin }, { records }) => {
    const site = await records.get(sites, origin);
    return (site && (await siteView(records, site))) ?? null;
  }),

  'sites.disconnect': unlockedCall(bySite, ({ origin }, { wallet, records }) =>
    disconnectSite(wallet, records, origin),
  ),

  /** By host, whatever the port: a browser cannot tell ports apart when it injects scripts. */
  'sites.setBlocked': unlockedCall(
    v.object({ host: settingsSchema.entries.blockedHosts.item, blocked: v.boolean() }),
    async ({ host, blocked }, { wallet, queue, records }) => {
      await wallet.settings.change(({ blockedHosts }) => ({
        blockedHosts: [...blockedHosts.filter((other) => other !== host), ...(blocked ? [host] : [])],
      }));
      if (!blocked) return;
      const isOnHost = ({ origin }: { origin: string }): boolean => new URL(origin).hostname === host;
      for (const { id } of (await queue.prompts()).filter(isOnHost)) await queue.deny(id);
      for (const { value } of await records.all(sites)) {
        if (isOnHost(value)) await disconnectSite(wallet, records, value.origin);
      }
    },
  ),

  'activity.list': unlockedCall(
    v.object({ ...pageEntries, site: v.optional(v.string()), card: v.optional(v.string()) }),
    (query, { records }) => listActivity(records, query),
  ),
  'activity.choices': unlockedCall(noInput, (_, { records }) => activityChoices(records)),
};
