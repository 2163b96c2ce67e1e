import { type ErrorCode, Web5Error } from '../../common/errors.ts';
import type { Reason } from '../../common/reasons.ts';

export interface Failure {
  code: ErrorCode;
  message: string;
  reason?: Reason | undefined;
}

/** How a call ended, in a form that crosses a message boundary. */
export type Outcome<Result = unknown> = { result: Result } | { failure: Failure };

/** One message for every refusal, so that a site cannot tell "no" from "I have none". */
export const DENIED: Failure = { code: 'denied', message: 'The request was not approved' };

/** The page script takes this code as the sign to give the request to the browser. */
export const HANDED_OVER: Failure = { code: 'unsupported', message: 'The request is left to another wallet' };

export function failureOf(error: unknown): Failure {
  if (error instanceof Web5Error) return { code: error.code, message: error.message, reason: error.reason };
  // The name alone: an unforeseen message could hold anything.
  console.error('Unexpected failure:', error instanceof Error ? error.name : typeof error);
  return { code: 'internal', message: 'Something went wrong inside the wallet' };
}

export async function outcomeOf<Result>(work: () => Promise<Result> | Result): Promise<Outcome<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}
