interface MessageAreas {
  access: typeof import('../locales/en/access.json');
}
