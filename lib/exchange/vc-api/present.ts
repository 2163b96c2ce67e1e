import type { Clock } from '../../common/clock.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { type JsonObject, parseJsonObject } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import type { Chosen, Presented, Session } from '../../formats/format.ts';
import { sign } from '../../formats/json-ld/present.ts';
import { SUITES } from '../../formats/json-ld/suites.ts';
import type { Answer } from '../matching.ts';
import type { Asked } from './steps.ts';

/** A request that names no domain gets its party's, so that the proof is of no use elsewhere. */
function sessionOf({ request, party }: Asked, now: Clock): Session {
  const { domain = party, challenge = crypto.randomUUID(), suites } = request;
  return { audience: domain, challenge, accepted: suites, now };
}

const documentOf = ({ token }: Presented): JsonObject => parseJsonObject(token, 'The presentation');

/** A presentation of no credential. */
export async function authenticate(asked: Asked, holder: BearerDid, now: Clock): Promise<JsonObject> {
  return documentOf(await sign([], holder, sessionOf(asked, now)));
}

/** A message has room for one presentation, so each holder signs the same one. */
export async function presentExamples(
  asked: Asked,
  answers: readonly Answer[],
  holderOf: (credential: Credential) => Promise<BearerDid>,
  now: Clock,
): Promise<JsonObject> {
  const chosen = new Map<string, Chosen>();
  const holders = new Map<string, BearerDid>();
  for (const answer of answers) {
    const { credential, disclose } = answer;
    const earlier = chosen.get(credential.token)?.disclose ?? [];
    chosen.set(credential.token, { ...answer, disclose: [...earlier, ...disclose] });
    const holder = await holderOf(credential);
    holders.set(holder.uri, holder);
  }
  const [holder, ...cosigners] = holders.values();
  if (!holder) throw new Web5Error('invalidRequest', 'There is no credential to present');
  return documentOf(await sign([...chosen.values()], holder, sessionOf(asked, now), cosigners));
}

/** The curves on which a holder can sign for this request. Any, where it names no suites. */
export function curvesFor({ request: { suites } }: Asked): string[] | undefined {
  const usable = SUITES.filter(({ name, signs }) => signs !== 'statements' && suites?.includes(name));
  if (suites && usable.length === 0) {
    throw new Web5Error('unsupported', `None of the suites ${quote(suites)} can sign a presentation here`);
  }
  return suites && usable.every(({ curves }) => curves) ? usable.flatMap(({ curves = [] }) => curves) : undefined;
}
