interface MessageAreas {
  credentials: typeof import('../locales/en/credentials.json');
}
