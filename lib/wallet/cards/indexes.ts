import { outlineOf } from '../../exchange/outline.ts';
import type { Index } from '../../vault/collection.ts';
import { decodeStored } from './decode.ts';
import { type Listing, listingOf } from './listing.ts';
import type { StoredCard } from './schema.ts';

// What a row leaves out is found by opening the card. So rows stay short, and a card that could not be decoded when its
// row was written is tried again.

const LONGEST_OUTLINE = 1024;
const LONGEST_SEARCH_TEXT = 2048;

/** For requests: each card's outline, as JSON text, so that cards of one type are judged once. */
export const typeIndex: Index<StoredCard, string | null> = {
  store: 'typeIndex',
  edition: 2,
  rowOf(stored) {
    const credential = decodeStored(stored);
    const outline = credential && JSON.stringify(outlineOf(credential));
    return outline && outline.length <= LONGEST_OUTLINE ? outline : null;
  },
};

export interface ListRow extends Pick<StoredCard, 'holder' | 'keyUri'> {
  listing?: Listing | undefined;
}

/** For the list's search and filter, and for finding the cards of an identity or a key. */
export const listIndex: Index<StoredCard, ListRow> = {
  store: 'listIndex',
  edition: 3,
  rowOf(stored) {
    const listing = listingOf(stored);
    const isKept = listing.facts && listing.text.length <= LONGEST_SEARCH_TEXT;
    return { holder: stored.holder, keyUri: stored.keyUri, listing: isKept ? listing : undefined };
  },
};
