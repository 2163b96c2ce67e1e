import { LIMITS } from '../../common/limits.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import { type ClaimLabel, type LogoSource, readerLocales } from '../../credentials/display.ts';
import { readColours } from '../../exchange/openid4vci/colours.ts';
import { fetchLogo } from '../../exchange/openid4vci/logo.ts';
import { decodeCredential, formatOf } from '../../formats/table.ts';
import { badgePictureOf } from './face.ts';
import type { StoredCard } from './schema.ts';

// All that a card is shown with is fetched when it is saved, so that showing it tells nobody. None of it is needed.

export interface Dress extends Pick<StoredCard, 'display' | 'labels'> {
  /** Fetched only once the person has agreed to save the card. */
  logoSource?: LogoSource | undefined;
}

type Wearer = Dress & { token: string };

/** It waits for the person beside each credential of a call. */
const LONGEST_LOGO_SOURCE = 32 * 1024;
const LOGO_PATIENCE_MS = 3000;
/** For an import of thousands, each with a silent server of its own. */
const LONGEST_ROUND_MS = 10_000;

async function whileThereIsTime<Card>(cards: readonly Card[], step: (card: Card) => Promise<Card>): Promise<Card[]> {
  const overdue = AbortSignal.timeout(LONGEST_ROUND_MS);
  const done: Card[] = [];
  while (done.length < cards.length && !overdue.aborted) {
    done.push(...(await Promise.all(cards.slice(done.length, done.length + LIMITS.credentialsPerCall).map(step))));
  }
  return [...done, ...cards.slice(done.length)];
}

async function ownDress(credential: Credential, context: VerificationContext): Promise<Dress> {
  const type = await formatOf(credential).fetchDisplay?.(credential, context, readerLocales());
  const badge = badgePictureOf(credential);
  const logo = type?.logo ?? (badge?.startsWith('http') ? { uri: badge } : undefined);
  const colours = readColours(type?.backgroundColour, type?.textColour);
  return {
    ...(logo && JSON.stringify(logo).length <= LONGEST_LOGO_SOURCE && { logoSource: logo }),
    ...(type && {
      display: { name: type.name, names: type.names, backgroundColor: colours?.background, textColor: colours?.text },
      labels: type.claimLabels,
    }),
  };
}

/** With what each credential itself points to: the metadata of its type, or the picture of a badge. */
export function dressed<Card extends Wearer>(cards: readonly Card[], context: VerificationContext): Promise<Card[]> {
  return whileThereIsTime(cards, async (card) => ({
    ...card,
    ...(await ownDress(decodeCredential(card.token), context)),
  }));
}

function mergeLabels(first: readonly ClaimLabel[], second: readonly ClaimLabel[]): ClaimLabel[] {
  const byPath = new Map<string, ClaimLabel>();
  for (const label of [...first, ...second]) {
    const key = JSON.stringify(label.path);
    if (!byPath.get(key)?.name) byPath.set(key, label);
  }
  return [...byPath.values()];
}

/** What `fallback` has where `preferred` says nothing. */
export function mergeDress(preferred: Dress, fallback: Dress): Dress {
  const stated: Dress['display'] = Object.fromEntries(
    Object.entries(preferred.display ?? {}).filter(([, value]) => value),
  );
  // A name and its translations come from one source.
  const { names } = (stated.name ? stated : fallback.display) ?? {};
  const { issuerNames } = (stated.issuerName ? stated : fallback.display) ?? {};
  const labels = mergeLabels(preferred.labels ?? [], fallback.labels ?? []);
  const logoSource = preferred.logoSource ?? fallback.logoSource;
  return {
    display: (preferred.display ?? fallback.display) && { ...fallback.display, ...stated, names, issuerNames },
    labels: labels.length > 0 ? labels : undefined,
    ...(logoSource && { logoSource }),
  };
}

export async function withLogos<Card extends Wearer>(
  cards: readonly Card[],
  network: () => Promise<VerificationContext>,
): Promise<Omit<Card, 'logoSource'>[]> {
  const logos = new Map<string, Promise<string | undefined>>();
  const load = async ({ uri, integrity }: LogoSource): Promise<string | undefined> =>
    fetchLogo(uri, (await network()).http, { integrity, signal: AbortSignal.timeout(LOGO_PATIENCE_MS) });
  const fetched = await whileThereIsTime(cards, async (card) => {
    if (!card.logoSource) return card;
    const key = JSON.stringify(card.logoSource);
    if (!logos.has(key)) logos.set(key, load(card.logoSource));
    const logo = await logos.get(key);
    return logo ? { ...card, display: { ...card.display, logo } } : card;
  });
  return fetched.map(({ logoSource: _, ...card }) => card);
}
