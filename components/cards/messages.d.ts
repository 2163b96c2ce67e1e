interface MessageAreas {
  cards: typeof import('../locales/en/cards.json');
}
