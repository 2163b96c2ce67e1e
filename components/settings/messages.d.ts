interface MessageAreas {
  settings: typeof import('../locales/en/settings.json');
}
