interface MessageAreas {
  verify: typeof import('../locales/en/verify.json');
  causes: typeof import('../locales/en/causes.json');
}
