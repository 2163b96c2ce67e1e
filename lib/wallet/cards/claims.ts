import { usualPlace } from '../../credentials/claim-terms.ts';
import { type Claim, leavesOf } from '../../credentials/claims.ts';
import { commonKindAmong } from '../../credentials/common-types.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import type { ClaimLabel } from '../../credentials/display.ts';
import { claimsOf, formatOf } from '../../formats/table.ts';
import type { ClaimView } from '../view-models.ts';

/** The claims of the section `subject`, without a walk through the rest: a search reads those of every credential. */
export function* subjectClaimsOf(credential: Credential): Generator<Claim> {
  const { placeOf } = formatOf(credential);
  for (const [member, content] of Object.entries(credential.document)) {
    if (placeOf([member]).section !== 'subject') continue;
    for (const [path, value] of leavesOf(content, [member])) {
      const { section, name } = placeOf(path);
      if (section === 'subject') yield { section, name, value, path };
    }
  }
}

/** For each step of a claim's name, the index of the issuer's label for it. */
type FindLabels = (claim: Claim) => (number | undefined)[];

/** Deeper steps go without a label, so that deep claims cost no more than others. */
const LABELLED_STEPS = 6;

function labelFinder(labels: readonly ClaimLabel[]): FindLabels {
  if (labels.length === 0) return () => [];
  const indexes = new Map(labels.map(({ path }, index) => [JSON.stringify(path), index] as const).reverse());
  const find = (path: ClaimPath): number | undefined =>
    indexes.get(JSON.stringify(path)) ??
    indexes.get(JSON.stringify(path.map((step) => (typeof step === 'number' ? null : step))));
  return ({ section, name, path }) => {
    if (!path || section !== 'subject') return [];
    const above = path.length - name.length;
    // Some issuers start their paths at the subject, and not at the credential.
    return name
      .slice(0, LABELLED_STEPS)
      .map((_, step) => find(path.slice(0, above + step + 1)) ?? find(name.slice(0, step + 1)));
  };
}

interface Entry {
  view: ClaimView;
  labelIndexes: (number | undefined)[];
}

const SECTIONS: ClaimView['section'][] = ['subject', 'credential', 'identifier'];
const UNLISTED = Number.MAX_SAFE_INTEGER;

/** Made at need: the first use of `Intl` would cost every start of the background as much as all its other modules. */
let collator: Intl.Collator | undefined;

function compareNames(one: unknown, other: unknown): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(String(one), String(other));
}

/** What is nested stays together. The issuer's order comes first, then the usual one, then the credential's own. */
function inOrder(entries: Entry[], depth: number, isShuffled: boolean): Entry[] {
  if (entries.length === 1) return entries;
  const branches = new Map<unknown, { name: ClaimPath; listed: number; place: number; entries: Entry[] }>();
  for (const entry of entries) {
    const step = entry.view.name[depth];
    let branch = branches.get(step);
    if (!branch) {
      const name = entry.view.name.slice(0, depth + 1);
      branch = { name, listed: UNLISTED, place: usualPlace(name), entries: [] };
      branches.set(step, branch);
    }
    branch.entries.push(entry);
    if (typeof step !== 'string') continue;
    for (const index of entry.labelIndexes.slice(depth)) branch.listed = Math.min(branch.listed, index ?? UNLISTED);
  }
  return [...branches.values()]
    .sort(
      (one, other) =>
        one.listed - other.listed ||
        one.place - other.place ||
        (isShuffled ? compareNames(one.name[depth], other.name[depth]) : 0),
    )
    .flatMap((branch) =>
      branch.name.length > depth ? inOrder(branch.entries, depth + 1, isShuffled) : branch.entries,
    );
}

/** In the order of `claims`, by which a request's fates name them. `rank` gives the order on screen. */
export function viewsOf(claims: readonly Claim[], credential: Credential, labels: readonly ClaimLabel[]): ClaimView[] {
  const findLabels = labelFinder(labels);
  const entries = claims.map((claim): Entry => {
    const { section, name, value } = claim;
    const labelIndexes = findLabels(claim);
    const found = labelIndexes.map((index) => {
      const { name: text, language } = (index !== undefined && labels[index]) || {};
      return text ? { text, language } : null;
    });
    const view: ClaimView = { section, name, value, ...(found.some(Boolean) && { labels: found }) };
    if (name.at(-1) === 'sex') view.definedBy = commonKindAmong(credential.types);
    return { view, labelIndexes };
  });
  // Claims that can be withheld are shuffled by their issuer, so their own order means nothing.
  const isShuffled = Boolean(credential.selective);
  const ordered = SECTIONS.flatMap((section) =>
    inOrder(
      entries.filter(({ view }) => view.section === section),
      0,
      isShuffled,
    ),
  );
  for (const [rank, { view }] of ordered.entries()) view.rank = rank;
  return entries.map(({ view }) => view);
}

export function claimViewsOf(credential: Credential, labels: readonly ClaimLabel[] = []): ClaimView[] {
  return viewsOf(claimsOf(credential), credential, labels);
}
