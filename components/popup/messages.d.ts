interface MessageAreas {
  popup: typeof import('../locales/en/popup.json');
}
