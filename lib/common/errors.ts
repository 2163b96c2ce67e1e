import type { Reason } from './reasons.ts';

export const ERROR_CODES = [
  'denied',
  'invalidRequest',
  'invalidCredential',
  'unsupported',
  'notConnected',
  'busy',
  'tooLarge',
  'unavailable',
  'internal',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** Every failure that is reported on purpose. Its message may reach a page, so it never holds a secret. */
export class Web5Error extends Error {
  override readonly name = 'Web5Error';
  readonly code: ErrorCode;
  /** A finer, stable cause for programs and translations, such as `expired` or `wrongPassword`. */
  readonly reason: Reason | undefined;

  constructor(code: ErrorCode, message: string, options: { reason?: Reason | undefined; cause?: unknown } = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.code = code;
    this.reason = options.reason;
  }
}

/**
 * A failure whose message may quote a fetched document. The wallet fetches with more reach than a page has, so a page
 * is given `summary` alone.
 */
export class FetchedDocumentError extends Web5Error {
  readonly summary: string;

  constructor(summary: string, cause: Web5Error, reason = cause.reason) {
    super(cause.code === 'invalidRequest' ? 'invalidCredential' : cause.code, `${summary}: ${cause.message}`, {
      reason,
      cause,
    });
    this.summary = summary;
  }
}

export function invalidRequest(reason: Reason, message: string): Web5Error {
  return new Web5Error('invalidRequest', message, { reason });
}

/** Input that does not have the form that it must. */
export function malformed(message: string, cause?: unknown): Web5Error {
  return new Web5Error('invalidRequest', message, { reason: 'malformed', ...(cause !== undefined && { cause }) });
}

/** Shortens someone else's text for use in a message. */
export function quote(text: unknown): string {
  const whole = typeof text === 'string' ? text : (JSON.stringify(text) ?? 'nothing');
  return `"${whole.length > 100 ? `${whole.slice(0, 100)}…` : whole}"`;
}
