import type { Candidate } from '../../exchange/matching.ts';
import { claimsOf } from '../../formats/table.ts';
import type { Card } from '../cards/stored.ts';
import type { CredentialSummary } from '../view-models.ts';
import { offerOf } from './offer.ts';
import type { Offer } from './view.ts';

/** Half of what one message to a screen can carry. */
export const MAX_VIEW_CHARACTERS = 32 * 1024 * 1024;

/** A claim is a row on the screen, which costs more than its text. */
const CHARACTERS_PER_CLAIM = 256;

const sum = (numbers: number[]): number => numbers.reduce((total, one) => total + one, 0);

/** More claims than any real credential has. A token of less than the second length cannot hold as many. */
const [BULKY_CHARACTERS, SHORTEST_BULKY_TOKEN] = [1000 * CHARACTERS_PER_CLAIM, 2048];

interface Size {
  once: number;
  eachOffer: number;
}

/** What a credential's view takes, and what each offer of it takes. Each claim repeats the names above it. */
function measure({ credential, stored }: Card): Size {
  let eachOffer = 0;
  for (const { name } of claimsOf(credential)) {
    eachOffer += CHARACTERS_PER_CLAIM + sum(name.map((step) => String(step).length));
    if (eachOffer > MAX_VIEW_CHARACTERS) break;
  }
  return { once: credential.token.length + (stored.display?.logo?.length ?? 0), eachOffer };
}

/** The credentials that one view offers, and how large that makes it. */
export class ViewBudget {
  readonly offered = new Set<Card>();
  readonly #sizes = new Map<Card, Size>();
  #characters = 0;

  /** Such a card is offered after all others, so that it cannot take their room. */
  isBulky(held: Card): boolean {
    return held.credential.token.length >= SHORTEST_BULKY_TOKEN && this.#sizeOf(held).eachOffer > BULKY_CHARACTERS;
  }

  couldFit(held: Card): boolean {
    const { once, eachOffer } = this.#sizeOf(held);
    return once + eachOffer <= MAX_VIEW_CHARACTERS;
  }

  /** Undefined where the offer would take the view past `maxCharacters`. */
  add(held: Card, candidate: Candidate, maxCharacters: number): Offer | undefined {
    const size = this.#sizeOf(held);
    const claims = size.eachOffer + (this.offered.has(held) ? 0 : size.once);
    if (this.#characters + claims > maxCharacters) return undefined;

    const offer = offerOf(held, candidate);
    // The site's words on a claim are repeated for all that is nested below it.
    const purposes = sum([...offer.fates, ...offer.optional].map(({ purpose = '' }) => purpose.length));
    if (!this.#take(claims + purposes + offer.subject.length, maxCharacters)) return undefined;
    this.offered.add(held);
    return offer;
  }

  /** For a credential that is named but not offered. False where there is no room for it. */
  mention(summary: CredentialSummary, maxCharacters: number): boolean {
    return this.#take(JSON.stringify(summary).length, maxCharacters);
  }

  #sizeOf(held: Card): Size {
    const size = this.#sizes.get(held) ?? measure(held);
    this.#sizes.set(held, size);
    return size;
  }

  #take(characters: number, maxCharacters: number): boolean {
    const fits = this.#characters + characters <= maxCharacters;
    if (fits) this.#characters += characters;
    return fits;
  }
}
