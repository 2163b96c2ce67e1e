import { quote, Web5Error } from '../common/errors.ts';
import { asList } from '../common/json.ts';
import { describeBytes } from '../common/limits.ts';
import { mediaTypeOf } from '../crypto/jws.ts';
import { decodeJwt, type Jwt } from '../crypto/jwt.ts';
import { blameToken, invalid } from './errors.ts';
import { refuseForeignFormat } from './foreign-formats.ts';

export const SIGNED_MESSAGE_TYPE = 'web5-message';

const DESCRIPTIONS = {
  credential: 'a credential',
  presentation: 'a presentation',
  signIn: 'a sign-in proof',
  message: 'a signed message',
  other: 'a JWT of another kind',
};

export type TokenKind = keyof typeof DESCRIPTIONS;

const CREDENTIAL_TYPES = ['jwt', 'vc+jwt', 'vc+ld+jwt', 'vc+ld+json+jwt', 'vc+ld+json', 'jwt_vc', 'jwt_vc_json'];
const PRESENTATION_TYPES = ['jwt', 'vp+jwt', 'vp+ld+jwt', 'vp+ld+json+jwt', 'vp+ld+json', 'jwt_vp', 'jwt_vp_json'];

/** One key signs all of these. Each token has exactly one kind, so none passes for another (RFC 8725, section 3.12). */
export function kindOf({ header, claims }: Jwt): TokenKind {
  const mediaType = mediaTypeOf(header);
  if (mediaType === SIGNED_MESSAGE_TYPE) return 'message';
  const types = asList(claims.type);
  const isCredential = 'vc' in claims || types.includes('VerifiableCredential');
  const isPresentation = 'vp' in claims || types.includes('VerifiablePresentation');
  if (isCredential) return !isPresentation && CREDENTIAL_TYPES.includes(mediaType) ? 'credential' : 'other';
  if (isPresentation) return PRESENTATION_TYPES.includes(mediaType) ? 'presentation' : 'other';
  return mediaType === 'jwt' && 'nonce' in claims && !('sd_hash' in claims) ? 'signIn' : 'other';
}

export function wrongKind(jwt: Jwt, wanted: TokenKind): Web5Error {
  const kind = kindOf(jwt);
  const found = DESCRIPTIONS[kind] + (kind === 'other' && jwt.header.typ ? ` (typ ${quote(jwt.header.typ)})` : '');
  return invalid('wrongKind', `The token is not ${DESCRIPTIONS[wanted]} but ${found}`);
}

/** Decodes a token up to any `~`, which is where an SD-JWT's disclosures start. */
export function decodeSignedPart(token: string, maxBytes: number): Jwt {
  if (typeof token === 'string' && token.length > maxBytes) {
    throw new Web5Error('tooLarge', `The token is larger than ${describeBytes(maxBytes)}`);
  }
  try {
    const end = typeof token === 'string' ? token.indexOf('~') : -1;
    return decodeJwt(end < 0 ? token : token.slice(0, end));
  } catch (error) {
    refuseForeignFormat(token);
    throw blameToken(error);
  }
}

export function decodeTokenOfKind(token: string, kind: TokenKind, maxBytes: number): Jwt {
  const jwt = decodeSignedPart(token, maxBytes);
  if (token.includes('~')) throw invalid('wrongKind', `The token is not ${DESCRIPTIONS[kind]} but an SD-JWT`);
  if (kindOf(jwt) !== kind) throw wrongKind(jwt, kind);
  return jwt;
}
