import type { Credential, CredentialStatus } from '../../credentials/credential.ts';
import type { Matching } from '../../exchange/matching.ts';
import { statusOf } from '../cards/status.ts';
import type { Card } from '../cards/stored.ts';
import type { TimeBudget } from './time-budget.ts';

/** A protocol's part in sharing: which of these credentials answer what. It must judge each credential on its own. */
export type Matcher = (credentials: Credential[], statusOf: (credential: Credential) => CredentialStatus) => Matching;

/** The work that a request may cause grows with a credential's length, so a slice is measured in characters. */
const SLICE_CHARACTERS = 12 * 1024;

function* slicesOf(credentials: Iterable<Credential>): Generator<Credential[]> {
  let slice: Credential[] = [];
  let characters = 0;
  for (const credential of credentials) {
    slice.push(credential);
    characters += credential.token.length;
    if (characters < SLICE_CHARACTERS) continue;
    yield slice;
    [slice, characters] = [[], 0];
  }
  if (slice.length > 0) yield slice;
}

/** A request's matching, which grows as cards are added to it. */
export class CardMatching {
  readonly matching: Matching;
  readonly #cards = new Map<Credential, Card>();
  readonly #match: (credentials: Credential[]) => Matching;
  readonly #timeBudget: TimeBudget;

  constructor(match: Matcher, now: number, timeBudget: TimeBudget) {
    this.#match = (credentials) => match(credentials, (credential) => statusOf(this.cardOf(credential), now));
    this.#timeBudget = timeBudget;
    this.matching = this.#match([]);
  }

  /** The way back from a matched credential to its record. */
  readonly cardOf = (credential: Credential): Card => {
    const found = this.#cards.get(credential);
    if (!found) throw new Error('A matcher gave back a credential that it was not given');
    return found;
  };

  async add(cards: readonly Card[]): Promise<void> {
    for (const card of cards) this.#cards.set(card.credential, card);
    for (const slice of slicesOf(cards.map(({ credential }) => credential))) {
      await this.#timeBudget.yieldIfDue();
      for (const [index, { candidates, withheld }] of this.#match(slice).queries.entries()) {
        this.matching.queries[index]?.candidates.push(...candidates);
        this.matching.queries[index]?.withheld.push(...withheld);
      }
    }
  }
}
