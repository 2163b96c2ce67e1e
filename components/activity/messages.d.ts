interface MessageAreas {
  activity: typeof import('../locales/en/activity.json');
}
