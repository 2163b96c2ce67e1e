import { Verifier, Web5Error } from 'lanyard-wallet';
import * as v from 'valibot';
import { LICENCE, NAMESPACE } from './licence.ts';
import type { Handler } from './serve.ts';
import { Challenges, page, Refusal, readBody } from './site.ts';

const answerSchema = v.object({ ticket: v.string(), response: v.unknown() });

const claims = [{ path: [NAMESPACE, 'age_over_21'], values: [true] }];
const dcqlQuery = { credentials: [{ id: 'age', format: 'mso_mdoc', meta: { doctype_value: LICENCE }, claims }] };

function inPlainWords(error: unknown): never {
  const isTooYoung = error instanceof Web5Error && error.reason === 'wrongValue';
  throw isTooYoung ? new Refusal('The licence says that you are not over 21') : error;
}

/** The routes of an age gate that any wallet with a driving licence can pass. It trusts the office's certificate. */
export function bar(origin: string, officeCertificate: string): Record<string, Handler> {
  const verifier = new Verifier({ trustedCertificates: [officeCertificate] });
  const states = new Challenges<object>();

  return {
    ...page('/bar', { name: 'bar', title: 'The bar · B-Side Records', look: 'shop' }),

    'POST /bar/request': async () => {
      const { digital, state } = await verifier.createDigitalRequest({ origin, dcqlQuery });
      return Response.json({ digital, ticket: states.issue(state) });
    },

    'POST /bar': async (request) => {
      const { ticket, response } = await readBody(request, answerSchema);
      const { credentials } = await verifier
        .verifyDigitalResponse({ response, state: states.spend(ticket), trustedIssuers: 'certified' })
        .catch(inPlainWords);
      return Response.json(credentials.age?.[0]?.claims[NAMESPACE]);
    },
  };
}
