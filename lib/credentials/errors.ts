import { FetchedDocumentError, Web5Error } from '../common/errors.ts';
import type { Reason } from '../common/reasons.ts';

export function invalid(reason: Reason, message: string): Web5Error {
  return new Web5Error('invalidCredential', message, { reason });
}

export function rethrowWithoutQuotes(error: unknown): never {
  if (!(error instanceof FetchedDocumentError)) throw error;
  throw new Web5Error(error.code, error.summary, { reason: error.reason });
}

/** Lower layers call bad input `invalidRequest`. Inside a token, it is the token that is invalid. */
export function blameToken(error: unknown): unknown {
  if (!(error instanceof Web5Error) || error.code !== 'invalidRequest') return error;
  return new Web5Error('invalidCredential', error.message, { reason: error.reason ?? 'malformed', cause: error });
}

/** Undefined where `read` refuses its input. */
export function unlessRefused<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

export function rethrowBlamingToken(error: unknown): never {
  throw blameToken(error);
}
