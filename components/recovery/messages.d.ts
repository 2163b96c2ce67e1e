interface MessageAreas {
  recovery: typeof import('../locales/en/recovery.json');
  restore: typeof import('../locales/en/restore.json');
  security: typeof import('../locales/en/security.json');
}
