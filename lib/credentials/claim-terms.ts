import type { ClaimPath } from './credential.ts';

// What well-known claims mean, however OpenID Connect, ISO 18013-5 and 23220, the EU's PID rulebook, Open Badges,
// schema.org and the data models spell them. Spellings are without case or separators, and a term is one of its own.
// A spelling with dots is a whole path. The order here is the order on screen.

const LEADING = {
  name: ['fullname'],
  givenName: ['firstname'],
  middleName: [],
  familyName: ['lastname', 'surname'],
  portrait: [],
  achievement: ['achievement.name', 'hascredential.name'],
  degree: ['degree.name'],
  achievementType: ['achievement.achievementtype'],
  picture: ['image', 'photo', 'achievement.image', 'achievement.image.id', 'image.id'],
  caption: ['achievement.image.caption'],
  description: ['achievement.description', 'hascredential.description'],
  criteria: ['achievement.criteria.narrative'],
  criteriaLink: ['achievement.criteria.id'],
  skills: ['achievement.tag', 'achievement.tags'],
  alignment: ['achievement.alignment'],
  fieldOfStudy: ['achievement.fieldofstudy'],
  result: [],
  credits: ['achievement.creditsavailable'],
  creditsEarned: [],
  started: ['activitystartdate'],
  ended: ['activityenddate'],
  awarded: ['awardeddate', 'dateawarded'],
  birthDate: ['dateofbirth', 'dob'],
  ageOver: [],
  age: ['ageinyears'],
  birthYear: ['agebirthyear'],
  birthPlace: ['placeofbirth'],
  birthGivenName: ['givennamebirth'],
  birthFamilyName: ['familynamebirth', 'nameatbirth'],
  sex: [],
  gender: [],
  nationality: ['nationalities', 'citizenship'],
  drivingPrivileges: [],
  vehicleCategory: ['vehiclecategorycode'],
  address: ['residentaddress'],
  street: ['streetaddress', 'residentstreet'],
  houseNumber: ['residenthousenumber'],
  postalCode: ['zipcode', 'residentpostalcode'],
  locality: ['addresslocality', 'city', 'residentcity'],
  region: ['addressregion', 'residentstate'],
  country: ['addresscountry', 'residentcountry'],
  fullAddress: ['formatted'],
  email: ['emailaddress'],
  phone: ['phonenumber', 'telephone', 'mobilephonenumber'],
  height: [],
  weight: [],
  eyeColour: ['eyecolor'],
  hairColour: ['haircolor'],
  signature: ['signatureusualmark'],
};

/** These come after the claims that are not known here. */
const TRAILING = {
  documentNumber: [],
  personalNumber: ['personaladministrativenumber'],
  administrativeNumber: [],
  issued: ['issuancedate', 'issuedate', 'dateofissuance', 'dateofissue', 'iat'],
  expires: ['expirydate', 'dateofexpiry'],
  restrictions: ['codes'],
  issuingAuthority: ['issuanceauthority'],
  issuingRegion: ['issuingjurisdiction', 'issuingsubdivision'],
  issuingCountry: [],
  countrySign: ['undistinguishingsign'],
  portraitTaken: ['portraitcapturedate'],
  link: ['targeturl'],
  type: ['vct', 'targettype'],
  issuer: ['iss'],
  validFrom: ['nbf'],
  validUntil: ['expirationdate', 'exp'],
  identifier: ['id', 'sub', 'jti'],
  holderKey: ['cnf'],
  statusList: ['credentialstatus'],
  schema: ['credentialschema'],
  evidence: [],
};

export type Term = keyof typeof LEADING | keyof typeof TRAILING;

export const bare = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');

const TERMS = Object.entries<string[]>({ ...LEADING, ...TRAILING }) as [Term, string[]][];
const BY_SPELLING = new Map(TERMS.flatMap(([term, more]) => [bare(term), ...more].map((one) => [one, term] as const)));
const PLACES = new Map(TERMS.map(([term], place) => [term, place]));
const PLACE_OF_OTHERS = Object.keys(LEADING).length - 0.5;
const LONGEST_SPELLING = 64;

export interface Meaning {
  term: Term;
  /** How many of the name's last steps the term stands for. */
  steps: number;
  /** Of `ageOver`. */
  age?: number;
  /** An ID may have a name twice, in different letters. */
  letters?: 'latin' | 'national' | undefined;
}

const LETTERS = { unicode: undefined, latin1: 'latin', nationalcharacter: 'national' } as const;

function meaningOfStep(spelling: string): Meaning | undefined {
  const age = /^(?:age|is)?(?:equalor)?over(\d{1,3})$/.exec(spelling)?.[1];
  if (age) return { term: 'ageOver', steps: 1, age: Number(age) };
  const [suffix = '', letters] = Object.entries(LETTERS).find(([one]) => spelling.endsWith(one)) ?? [];
  const term = BY_SPELLING.get(spelling.slice(0, spelling.length - suffix.length));
  return term && term !== 'ageOver' ? { term, steps: 1, letters } : undefined;
}

const isSpelling = (step: unknown): step is string =>
  typeof step === 'string' && step.length <= LONGEST_SPELLING && !/^_|\./.test(step);

/** What the end of a claim's name means, where that is known. */
export function meaningOf(name: ClaimPath): Meaning | undefined {
  const last = name.at(-1);
  if (!isSpelling(last)) return undefined;
  if (name.length > 1 && name.length <= 3 && name.every(isSpelling)) {
    const term = BY_SPELLING.get(name.map(bare).join('.'));
    // The EU's identity credential nests its age checks: `age_equal_or_over.18`.
    const whole = term ? { term } : name[0] === 'age_equal_or_over' && meaningOfStep(bare(name.join('')));
    if (whole) return { ...whole, steps: name.length };
  }
  return meaningOfStep(bare(last));
}

export const termOf = (name: ClaimPath): Term | undefined => meaningOf(name)?.term;

/** Where a claim stands among those beside it. */
export function usualPlace(name: ClaimPath): number {
  const term = name.length === 1 && name[0] === 'age_equal_or_over' ? 'ageOver' : termOf(name);
  return (term && PLACES.get(term)) ?? PLACE_OF_OTHERS;
}
