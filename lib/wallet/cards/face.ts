import { isJsonObject } from '../../common/json.ts';
import { meaningOf, type Term } from '../../credentials/claim-terms.ts';
import type { Claim } from '../../credentials/claims.ts';
import type { Credential } from '../../credentials/credential.ts';
import { idOf } from '../../credentials/data-model.ts';
import { pictureIn } from '../../credentials/picture.ts';
import type { CardFace, ClaimView } from '../view-models.ts';
import { subjectClaimsOf, viewsOf } from './claims.ts';
import { displayOf, labelsOf } from './language.ts';
import type { StoredCard } from './schema.ts';

/** A list makes a face for each card in view, however large the cards are. */
const CLAIMS_READ = 300;
const LONGEST_LISTED_PICTURE = 64 * 1024;
const PREVIEW_CLAIMS = 3;
const PREVIEW_VALUE_LENGTH = 60;
const LONGEST_TITLE = 200;

/** The face has these in places of their own, or has no use for them. */
const NOT_PREVIEWED: (Term | undefined)[] = ['middleName', 'type', 'identifier', 'picture', 'portrait'];
const NAMES: (Term | undefined)[] = ['name', 'givenName', 'familyName'];

function firstClaimsOf(credential: Credential): Claim[] {
  const claims: Claim[] = [];
  for (const claim of subjectClaimsOf(credential)) if (claims.push(claim) === CLAIMS_READ) break;
  return claims;
}

/** Not of something within the claim, such as the name of a child or of a course. */
function textOf(claims: readonly ClaimView[], term: Term): string | undefined {
  const found = claims.find(({ name, value }) => {
    const meaning = meaningOf(name);
    return meaning?.term === term && meaning.steps === name.length && !meaning.letters && typeof value === 'string';
  });
  return (found?.value as string | undefined)?.trim() || undefined;
}

/** Open Badges has no member for a name, but a list of identifiers, of which one may be that. */
function nameAmongIdentifiers(claims: readonly ClaimView[]): string | undefined {
  const kind = claims.find(({ name, value }) => name.at(-1) === 'identityType' && value === 'name');
  const beside = (member: string): unknown =>
    claims.find(({ name }) => name.join() === [...(kind?.name.slice(0, -1) ?? []), member].join())?.value;
  const name = kind && beside('hashed') !== true && beside('identityHash');
  return typeof name === 'string' ? name : undefined;
}

function wholeName(claims: readonly ClaimView[]): string | undefined {
  const parts = [textOf(claims, 'givenName'), textOf(claims, 'familyName')].filter(Boolean);
  return parts.length === 2 ? parts.join(' ') : (textOf(claims, 'name') ?? nameAmongIdentifiers(claims));
}

function previewOf(claims: readonly ClaimView[]): ClaimView[] {
  const whose = wholeName(claims)?.slice(0, LONGEST_TITLE);
  const hasAdultAge = claims.some(({ name }) => meaningOf(name)?.age === 18);
  const others = claims.filter(({ name, value }) => {
    const meaning = meaningOf(name.filter((step) => typeof step === 'string'));
    if (whose && meaning?.steps === name.length && NAMES.includes(meaning.term)) return false;
    if (hasAdultAge && meaning?.term === 'ageOver' && meaning.age !== 18) return false;
    const isPlumbing = NOT_PREVIEWED.includes(meaning?.term) || name[0] === 'identifier';
    return !isPlumbing && JSON.stringify(value).length <= PREVIEW_VALUE_LENGTH;
  });
  const first: ClaimView[] = whose ? [{ section: 'subject', name: ['name'], value: whose }] : [];
  // An achievement is told apart by its title.
  return [...first, ...(textOf(claims, 'achievement') ? [] : others)].slice(0, PREVIEW_CLAIMS);
}

function documentEnd(claims: readonly ClaimView[]): string | undefined {
  return /^\d{4}-\d\d-\d\d/.exec(textOf(claims, 'expires') ?? '')?.[0];
}

/** The address of an achievement's picture, which may be a `data:` URL. */
export function badgePictureOf({ document: { credentialSubject: subject, image } }: Credential): string | undefined {
  const achievement = isJsonObject(subject) && subject.achievement;
  return isJsonObject(achievement) ? (idOf(achievement.image) ?? idOf(image)) : undefined;
}

function portraitOf(claims: readonly ClaimView[]): string | undefined {
  const pictures = (['portrait', 'picture'] as const).map((term) => pictureIn([term], textOf(claims, term)));
  return pictures.find(Boolean);
}

/** Only the data model has a `name` that is the credential's, and not the person's. */
export function ownTitleOf({ dataModel, document: { name } }: Credential): string | undefined {
  return dataModel && typeof name === 'string' ? name.slice(0, LONGEST_TITLE) : undefined;
}

/** A list leaves out a large picture. */
export function faceOf(credential: Credential, stored: StoredCard, where: 'list' | 'alone'): CardFace {
  const read = firstClaimsOf(credential);
  const claims = viewsOf(read, credential, labelsOf(stored)).sort((one, other) => (one.rank ?? 0) - (other.rank ?? 0));
  const picture = portraitOf(claims) ?? pictureIn([], badgePictureOf(credential));
  const title = textOf(claims, 'achievement') ?? displayOf(stored)?.name ?? ownTitleOf(credential);
  return {
    title: title?.slice(0, LONGEST_TITLE),
    picture: where === 'alone' || (picture?.length ?? 0) <= LONGEST_LISTED_PICTURE ? picture : undefined,
    lastDay: documentEnd(claims),
    preview: previewOf(claims),
  };
}
