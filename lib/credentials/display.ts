/** An issuer's name for a claim. A list of them also gives the order in which it wants its claims shown. */
export interface ClaimLabel {
  /** Null stands for every element of an array. */
  path: (string | number | null)[];
  name?: string | undefined;
  /** Where the issuer says, without its region. */
  language?: string | undefined;
}
