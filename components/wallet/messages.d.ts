interface MessageAreas {
  wallet: typeof import('../locales/en/wallet.json');
}
