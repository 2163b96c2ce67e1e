interface MessageAreas {
  openid: typeof import('../locales/en/openid.json');
  certificates: typeof import('../locales/en/certificates.json');
}
