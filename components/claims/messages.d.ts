interface MessageAreas {
  claims: typeof import('../locales/en/claims.json');
}
