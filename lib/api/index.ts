// `lanyard-wallet`, for Node and browsers. Every export is a promise: index.test.ts pins the list.

export type { ErrorCode } from '../common/errors.ts';
export type { CreateCredentialOptions } from '../credentials/issue.ts';
export type { StatusList } from '../credentials/status/list.ts';
export type { KeyType } from '../crypto/curves.ts';
export type { Jwk, PrivateJwk } from '../crypto/jwk.ts';
export type { KeyStore } from '../crypto/key-manager.ts';
export type { Signer } from '../crypto/signatures.ts';
export { BearerDid } from '../dids/bearer-did.ts';
export type { DidDocument, Service, VerificationMethod } from '../dids/document.ts';
export type { PortableDid } from '../dids/portable-did.ts';
export type { Registration, RegistrationStore } from '../dids/registrar/registration.ts';
export type { RegistrationResult } from '../dids/registrar/results.ts';
export type { DidDereferencingResult, DidResolutionResult } from '../dids/resolution.ts';
export type { DigitalRequest } from '../exchange/digital-credentials/request.ts';
export type { PresentationResponse, PresentationSubmission } from '../exchange/presentation-exchange/submission.ts';
export {
  createCredential,
  createStatusEntry,
  createStatusList,
  decodeCredential,
  readStatusList,
  signCredential,
  updateStatusList,
} from './credentials.ts';
export { createDid, exportDid, importDid, parseDidUrl } from './dids.ts';
export { Web5Error } from './errors.ts';
export { decryptAsDid, encryptToDid, signJws, signJwt } from './jose.ts';
export { aesKeyFromBytes, aesKeyToBytes, decryptAesGcm, encryptAesGcm, generateAesKey, KeyManager } from './keys.ts';
export { decodePresentation, presentCredentials, selectCredentials, signPresentation } from './presentations.ts';
export { Registrar } from './registrar.ts';
export { Resolver, verifyResolutionProof, verifyWorkDocument } from './resolver.ts';
export { issueSdJwt, signTokenStatusList } from './sd-jwt.ts';
export type { Credential, NetworkOptions, Presentation, VerifiedCredential } from './types.ts';
export { type TrustedIssuers, type VerifiedDigitalResponse, type VerifiedResponse, Verifier } from './verifier.ts';
