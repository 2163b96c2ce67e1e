import { Web5Error } from '../../common/errors.ts';
import type { Destination } from './request.ts';

/** OpenID4VP 1.0, section 8.5, and RFC 6749, section 4.1.2.1. */
const PROTOCOL_ERRORS = [
  'access_denied',
  'invalid_request',
  'invalid_request_uri_method',
  'invalid_scope',
  'invalid_transaction_data',
  'unsupported_response_type',
  'vp_formats_not_supported',
] as const;

export type ProtocolError = (typeof PROTOCOL_ERRORS)[number];

/** An error response that is yet to be sent, as plain JSON. */
export interface Refusal<To extends Destination = Destination> {
  destination: To;
  error: ProtocolError;
  description?: string;
}

/** A request that cannot be honoured, and whose sender may be told so once the person has seen it. */
export class RefusedRequest extends Web5Error {
  readonly refusal: Refusal;

  constructor(cause: Web5Error, destination: Destination) {
    super(cause.code, cause.message, { reason: cause.reason, cause });
    const error = PROTOCOL_ERRORS.find((code) => code === cause.reason) ?? 'invalid_request';
    // The verifier chose the address of a download, and must not get to read another server's answer this way.
    const description =
      cause.code === 'unavailable' ? 'What the request refers to could not be fetched' : cause.message;
    this.refusal = { destination, error, description };
  }
}

export function unsupported(reason: ProtocolError, message: string): Web5Error {
  return new Web5Error('unsupported', message, { reason });
}

/** Runs a step of reading whose failures may be reported to `destination`. */
export async function refusingTo<Result>(destination: Destination, step: () => Result): Promise<Awaited<Result>> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof Web5Error ? new RefusedRequest(error, destination) : error;
  }
}
