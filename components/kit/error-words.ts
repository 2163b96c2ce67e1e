import type { ErrorCode } from '../../lib/common/errors.ts';
import type { Reason } from '../../lib/common/reasons.ts';
import { type MessageKey, t } from '../i18n/t.ts';
import causes from '../locales/en/causes.json';

export type ByReason = Partial<Record<Reason, MessageKey>>;

export const each = (key: MessageKey, ...reasons: Reason[]): ByReason =>
  Object.fromEntries(reasons.map((reason) => [reason, key]));

/** Each says what happened and what to do next, on whichever screen. */
const COMPLETE: ByReason = {
  ...each('errors.interrupted', 'interrupted', 'overdue'),
  ...each('errors.choiceChanged', 'notOffered', 'nothingChosen', 'ruleNotMet', 'tooMany', 'wrongClaims'),
  ...each('errors.requestGone', 'requestUnavailable'),
  batchDisagrees: 'batches.disagree',
  cardChanged: 'batches.cardChanged',
  identityChanged: 'errors.identityChanged',
  locked: 'errors.locked',
  newerFormat: 'errors.newerFormat',
  storageFull: 'errors.storageFull',
  storageUnavailable: 'errors.storageUnavailable',
  tooMuchToShow: 'errors.tooMuchToShow',
  vaultDamaged: 'errors.vaultDamaged',
  wrongPassword: 'errors.wrongPassword',
};

/** Each says only what happened. What to do depends on the screen, or else on the error's code. */
const HAPPENED: ByReason = {
  ...each('errors.impostor', 'wrongClient', 'wrongOrigin', 'wrongNonce', 'wrongIssuer', 'wrongState'),
  ...each('errors.noAnswer', 'timeout', 'unreachable'),
  ...each('errors.serverFailed', 'issuerDown', 'serverError', 'verifierFailed'),
  ...each('errors.addressRefused', 'redirect', 'refusedUrl'),
  ...each('errors.otherFormat', 'unsupportedFormat', 'vp_formats_not_supported'),
  ...each('errors.otherMethod', 'unsupportedAlgorithm', 'unsupportedBinding', 'unsupportedEncryption'),
  ...each('errors.otherMethod', 'unsupportedGrant', 'unsupportedProof', 'unsupported_response_type', 'invalid_scope'),
  invalid_transaction_data: 'errors.transaction',
  notFound: 'errors.notFound',
  tooCostly: 'errors.tooCostly',
};

const isCause = (reason: string): reason is keyof typeof causes => Object.hasOwn(causes, reason);

export interface Described {
  code: ErrorCode;
  reason?: Reason | undefined;
}

/**
 * What went wrong and what to do, in the person's language. Nothing in it comes from the error's message.
 * `own` has a screen's whole sentences, and `next` its advice for every other failure.
 */
export function errorSentence({ code, reason }: Described, own: ByReason = {}, next?: MessageKey): string {
  const complete = reason && (own[reason] ?? COMPLETE[reason]);
  if (complete) return t(complete);
  const happened = reason && HAPPENED[reason];
  if (happened)
    return `${t(happened)} ${t(next ?? (code === 'unavailable' ? 'errors.tryLater' : 'errors.tellSender'))}`;
  if (code === 'invalidCredential' && !next && reason && isCause(reason)) {
    return t('errors.credentialBecause', { cause: t(`causes.${reason}`) });
  }
  return t(next ?? `errors.${code}`);
}
