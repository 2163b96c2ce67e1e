interface MessageAreas {
  exchange: typeof import('../locales/en/exchange.json');
}
