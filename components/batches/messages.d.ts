interface MessageAreas {
  batches: typeof import('../locales/en/batches.json');
}
