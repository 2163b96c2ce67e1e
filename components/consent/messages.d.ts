interface MessageAreas {
  consent: typeof import('../locales/en/consent.json');
}
