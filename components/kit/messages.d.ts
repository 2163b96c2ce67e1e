interface MessageAreas {
  manifest: typeof import('../locales/en/manifest.json');
  kit: typeof import('../locales/en/kit.json');
  errors: typeof import('../locales/en/errors.json');
}
