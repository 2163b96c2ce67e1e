interface MessageAreas {
  identities: typeof import('../locales/en/identities.json');
}
