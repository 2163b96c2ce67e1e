/** What was baked into a picture. */
export interface Baked {
  text: string;
  /** It is in the place that Open Badges 2 used. Some bakers put a newer badge there. */
  isOld: boolean;
}
