interface MessageAreas {
  add: typeof import('../locales/en/add.json');
}
