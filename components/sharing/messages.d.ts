interface MessageAreas {
  sharing: typeof import('../locales/en/sharing.json');
}
