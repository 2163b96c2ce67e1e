import { readLocales, toBrowserMessages } from './sources.ts';

export const locales = readLocales(new URL('../locales', import.meta.url).pathname);

const english = toBrowserMessages(locales.get('en') ?? new Map());

/** Stands in for webextension-polyfill, with the English messages as the build writes them. */
export default {
  i18n: {
    getMessage: (name: string) => english[name]?.message ?? '',
    getUILanguage: () => 'en-GB',
  },
};
