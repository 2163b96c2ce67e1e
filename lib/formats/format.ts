import type { Clock } from '../common/clock.ts';
import type { JsonObject } from '../common/json.ts';
import type { Check, CredentialChecks } from '../credentials/checks.ts';
import type { Claim, ClaimPlace } from '../credentials/claims.ts';
import type {
  Attachments,
  ClaimPath,
  Credential,
  StatusReference,
  VerificationContext,
} from '../credentials/credential.ts';
import type { TypeDisplay } from '../credentials/display.ts';
import type { KeyType } from '../crypto/curves.ts';
import type { BearerDid } from '../dids/bearer-did.ts';

/** All that differs between credential formats. A token is a credential or a presentation as text. */
export interface Format<Name extends string = string> {
  /** As in `Credential.format`. */
  name: Name;
  /** For people. */
  label: string;
  fileExtension: string;
  wire: WireNames;
  /** Where credentials travel inside a presentation that is signed whoever they name. Otherwise each is its own. */
  envelope?: Envelope;
  /** The holder signs the session's `transcript`, so only a protocol that has one can ask for it, and only by name. */
  signsTranscript?: boolean;

  /** By its looks alone, credential or presentation. */
  recognises(token: string): boolean;
  /** For tokens that are no JOSE: those in a running text, and the text without them. */
  takeFrom?(text: string): { tokens: string[]; rest: string };
  /** Undefined for a token that is neither, such as a sign-in proof. */
  kindOf(token: string): 'credential' | 'presentation' | undefined;
  /** Where one credential can be written in several ways: the same text for all of them. */
  canonical?(token: string): string;
  /** Checks only what it needs to build the result: matching decodes thousands of tokens. */
  decode(token: string): Credential;
  /** Decodes a credential of up to `maxBytes`, and gives the checks that its issuer signed it. */
  verify(token: string, maxBytes: number): CredentialChecks;
  statusListsOf(credential: Credential): StatusReference[];

  /** Every value that the reader of the whole credential gets, in its own order. */
  claimsOf(credential: Credential): Iterable<Claim>;
  placeOf(path: ClaimPath): ClaimPlace;
  /** How its type wants it shown, where a format can say. Undefined also where that cannot be had or believed. */
  fetchDisplay?(
    credential: Credential,
    context: VerificationContext,
    locales: readonly string[],
  ): Promise<TypeDisplay | undefined>;
  /** What leaves for each choice. The prompt and the log show this, and `present` sends nothing else. */
  reveals(credential: Credential): Disclosure;
  /** The claim that answers a request for one that the credential lacks. */
  standIn?(credential: Credential, lacking: ClaimPath): ClaimPath | undefined;
  /** Why these claims may not leave together. */
  withholds?(credential: Credential, chosen: readonly ClaimPath[]): 'tooManyAges' | undefined;
  /** The claims that count towards `tooManyAges`. */
  agePathsOf?(credential: Credential): ClaimPath[];
  /** Where its reader gets a proof that shows no gaps: what they must assume to be hidden, whatever was sent. */
  seenDerived?(credential: Credential): Disclosure | undefined;
  /** Whether each presentation has a proof of its own, which not even the issuer can tie to the credential. */
  provesAfresh?(credential: Credential): boolean;
  /** Whether such proofs still have enough in common to tell one credential from most others. */
  hasTellingProofs?(credential: Credential): boolean;
  /** The salts and digests that hide its claims. Instances that share one can be linked by it. */
  digestsOf?(credential: Credential): string[];
  /** One presentation. Without a holder it is unsigned. Only an `envelope` takes several credentials. */
  present(chosen: readonly [Chosen, ...Chosen[]], holder: BearerDid | undefined, session: Session): Promise<Presented>;
  /** Joins presentations of one session, for the protocols that carry only one. */
  merge?(tokens: readonly string[]): string;
  /** The verifier's side of `present`. Nothing in the result holds until its checks have passed. */
  openPresentation(token: string): OpenedPresentation;
}

/** In each list of names, the first is written where the other side has named none. */
export interface WireNames {
  /** In a presentation definition and its submission. */
  definition: readonly [string, ...string[]];
  dcql: readonly string[];
  /** Where it takes more than one step of a DCQL path to name a claim: how many. */
  stepsToClaim?: number;
  /** The members in which a verifier lists the algorithms that it can check. OpenID4VP 1.0's come first. */
  algorithms: {
    issuer: readonly string[];
    holder: readonly string[];
    /** Where it takes several members together to name one: those that a verifier's entry allows, if it says. */
    listedIn?(entry: JsonObject): string[] | undefined;
  };
  /** It travels as a JSON object, not as text, so a verifier gets it only where it names the format. */
  asJson?: true;
  /** The type that an input descriptor asks for by its id. */
  typeOfDescriptor?(id: string): string | undefined;
  issuance?: IssuanceNames;
}

export type BindingMethod = 'jwk' | 'did:jwk' | 'did:key';

/** The members by which an OpenID4VCI configuration gives its credential's type. */
export interface TypeMembers {
  vct?: string | undefined;
  doctype?: string | undefined;
  credential_definition?: { type?: string[] | undefined } | undefined;
}

export interface IssuanceNames {
  names: readonly [string, ...string[]];
  /** In order of preference. */
  bindingMethods: readonly BindingMethod[];
  /** For a format whose credentials are always bound to a key: the curves that it can have. */
  keyTypes?: readonly KeyType[];
  readTypes(configuration: TypeMembers): string[];
  /** For the drafts in which a request names the type. */
  writeTypes(types: string[], contexts: string[] | undefined, isDraft11: boolean): JsonObject;
}

export interface Envelope {
  /** In a presentation definition: of the presentation, and of any credential in it. */
  names: readonly [string, ...string[]];
  credentialNames: readonly [string, ...string[]];
  /** The JSONPath of its list of credentials. */
  credentialsPath: string;
  /** A presentation of no credential, which proves only who the holder is. */
  authenticate?(holder: BearerDid, session: Session): Promise<Presented>;
}

export type Side = 'before' | 'after';

export interface Disclosure {
  /** Which values leave when these claims are chosen. What two choices reveal together, one of them reveals alone. */
  revealedBy(chosen: readonly ClaimPath[]): (leaf: ClaimPath) => boolean;
  /** Whether the holder can keep back this claim, or anything below it. */
  canHide(path: ClaimPath): boolean;
  /** Whether an array at or below this path may have elements that the token does not show. */
  mayHideElements(path: ClaimPath): boolean;
  /** The same for an object and its members. */
  mayHideMembers?(path: ClaimPath): boolean;
  /** Whether this element's own array may have such elements on that side of it. */
  mayHideBeside(element: ClaimPath, side: Side): boolean;
  /** Where elements can be hidden: whether this one would be missing from its list, if only these claims were chosen. */
  leavesGap?(chosen: readonly ClaimPath[]): (element: ClaimPath) => boolean;
}

/** For a credential that is not `selective`. */
export const SENT_WHOLE: Disclosure = {
  revealedBy: () => () => true,
  canHide: () => false,
  mayHideElements: () => false,
  mayHideBeside: () => false,
};

export interface Chosen {
  credential: Credential;
  /** What a `selective` credential reveals. */
  disclose: readonly ClaimPath[];
  /** What was kept with it. */
  attachments?: Attachments | undefined;
}

/** The SessionTranscript of ISO 18013-5 as a CBOR value. On the web it has only its third part, the handover. */
export type Transcript = readonly [null, null, unknown];

/** The request that a presentation is bound to. */
export interface Session {
  audience: string;
  challenge: string;
  transcript?: Transcript | undefined;
  now: Clock;
  /** For an envelope to embed as its `presentation_submission`. */
  submission?: object | undefined;
  /** The holder's algorithms that the verifier can check, for a format in which one key can sign in several ways. */
  accepted?: readonly string[] | undefined;
}

export interface Presented {
  token: string;
  /** Of the holder's signature, where it has one. */
  algorithm: string | undefined;
}

/** Only an inspection may leave the audience or the challenge out. */
export interface Expected {
  audience?: string | undefined;
  challenge?: string | undefined;
  transcript?: Transcript | undefined;
  /** Lets through a credential that names its subject by no DID and has no `cnf`. Anyone with a copy can present it. */
  allowUnboundSubject?: boolean | undefined;
  /** Lets through a credential that comes with no signature of a holder, so that whoever has seen it can replay it. */
  allowUnbound?: boolean | undefined;
}

export interface OpenedPresentation {
  token: string;
  /** The DID that signs it, where it names one. */
  holder: string | undefined;
  /** Where several can sign: the DID that presents this credential. It is known once the checks have passed. */
  signerOf?(credential: Credential): string | undefined;
  /** Of the holder's signature, or `none`. */
  algorithm: string;
  /** The tokens of its credentials, with no more in them than was presented. */
  credentials: string[];
  /** An envelope's signed JSON, and the presentation in its data model. */
  payload?: JsonObject;
  document?: JsonObject;
  /** That it was made for this request, by someone who may present each credential. `decode` reads any format. */
  checks(expected: Expected, context: VerificationContext, decode: (token: string) => Credential): Check[];
}
