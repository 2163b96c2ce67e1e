interface MessageAreas {
  sites: typeof import('../locales/en/sites.json');
}
