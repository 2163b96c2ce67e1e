import { fromBase64Url } from '../../common/bytes.ts';
import { invalidRequest } from '../../common/errors.ts';
import { merge } from '../../formats/mdoc/device-response.ts';
import { mdoc } from '../../formats/mdoc/format.ts';
import type { Answer } from '../matching.ts';
import type { ResponseOptions } from '../openid4vp/response.ts';
import { findAnswerFault } from '../rules.ts';
import { matchDeviceQuery } from './match.ts';
import type { ReaderRequest } from './request.ts';
import { encryptResponse, sessionTranscriptOf } from './session.ts';

/** The `data` of the `DigitalCredential`: one DeviceResponse with the documents in the request's order, encrypted. */
export async function buildReaderResponse(
  request: ReaderRequest,
  answers: Answer[],
  { holderOf, now }: ResponseOptions,
): Promise<{ response: string }> {
  const chosen = new Set(answers.map(({ credential }) => credential));
  const fault = findAnswerFault(matchDeviceQuery(request, [...chosen]), answers);
  if (fault) throw invalidRequest(fault, `The chosen credentials do not answer the request (${fault})`);
  const { origin: audience, encryptionInfo: challenge } = request;
  const session = { audience, challenge, now, transcript: sessionTranscriptOf(request) };
  const tokens: string[] = [];
  for (const answer of answers.toSorted((one, other) => Number(one.queryId) - Number(other.queryId))) {
    tokens.push((await mdoc.present([answer], await holderOf(answer.credential), session)).token);
  }
  return { response: await encryptResponse(fromBase64Url(merge(tokens), 'The answer'), request) };
}
