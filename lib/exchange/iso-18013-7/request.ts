import * as v from 'valibot';
import { nonEmptyString, validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import type { Verifier } from '../openid4vp/request.ts';
import { type DeviceQuery, readDeviceRequest } from './device-request.ts';
import { authenticateReader } from './reader-auth.ts';
import { type ReaderSession, recipientKeyOf } from './session.ts';

/** Read, and authenticated as far as it can be. It is plain JSON, to wait in storage while the person decides. */
export interface ReaderRequest extends ReaderSession, DeviceQuery {
  verifier: Verifier;
}

const dataSchema = v.object({ deviceRequest: nonEmptyString, encryptionInfo: nonEmptyString });

/** Such a request is left to another wallet. One that is merely wrong is served, with a refusal. */
export function needsZeroKnowledge(data: unknown): boolean {
  const read = unlessRefused(() => readDeviceRequest(validate(dataSchema, data, 'data').deviceRequest));
  return read?.query.documents.every((document) => document.needsZeroKnowledge) ?? false;
}

/** `origin` is the caller's, as the browser reports it. */
export async function readReaderRequest(
  data: unknown,
  origin: string,
  context: Pick<VerificationContext, 'now'>,
): Promise<ReaderRequest> {
  const { deviceRequest, encryptionInfo } = validate(dataSchema, data, 'data');
  recipientKeyOf(encryptionInfo);
  const session = { origin, encryptionInfo };
  const { query, signed } = readDeviceRequest(deviceRequest);
  return { ...session, ...query, verifier: await authenticateReader(signed, session, context) };
}
