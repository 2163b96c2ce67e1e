import { Web5Error as ClosedError, type ErrorCode } from '../common/errors.ts';

/** The same class. To a program its `reason` is any string, since later releases add to the list. */
export interface Web5Error extends Omit<ClosedError, 'reason'> {
  readonly reason: string | undefined;
}

export const Web5Error = ClosedError as Omit<ErrorConstructor, 'prototype'> & {
  new (code: ErrorCode, message: string, options?: { reason?: string | undefined; cause?: unknown }): Web5Error;
  readonly prototype: Web5Error;
};
