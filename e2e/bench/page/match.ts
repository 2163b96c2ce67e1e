import { PEX } from '@sphereon/pex';
import { PresentationExchange } from '@web5/credentials';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { parseDefinition } from '../../../lib/exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../../lib/exchange/presentation-exchange/match.ts';
import { decodeCredential } from '../../../lib/formats/table.ts';
import { DEFINITION } from '../workload.ts';
import { type Sample, sample } from './sample.ts';

interface Payload {
  vc: { type: string[]; credentialSubject: { tier: string } };
}

function indexesOf(found: readonly unknown[], tokens: readonly string[]): number[] {
  const chosen = new Set(found);
  return tokens.flatMap((token, index) => (chosen.has(token) ? [index] : []));
}

/** A floor only decodes. What it decoded is matched afterwards, off the clock, to show that it is all there. */
function decodeOnly(tokens: string[], decode: (token: string) => [header: unknown, Payload]): Promise<Sample> {
  const isWanted = ({ vc }: Payload): boolean =>
    DEFINITION.input_descriptors.some(
      ({ id, constraints }) =>
        vc.type.includes(id) && vc.credentialSubject.tier === constraints.fields[1]?.filter.const,
    );
  return sample(
    () => tokens.map(decode),
    (decoded) => decoded.flatMap(([, payload], index) => (isWanted(payload) ? [index] : [])),
  );
}

export const matchers = {
  lanyard: (tokens: string[]) =>
    sample(
      () => matchDefinition(parseDefinition(DEFINITION), tokens.map(decodeCredential)),
      ({ queries }) =>
        indexesOf(
          queries.flatMap(({ candidates }) => candidates.map(({ credential }) => credential.token)),
          tokens,
        ),
    ),

  jose: (tokens: string[]) => decodeOnly(tokens, (token) => [decodeProtectedHeader(token), decodeJwt<Payload>(token)]),

  atob: (tokens: string[]) =>
    decodeOnly(tokens, (token) => {
      const payload = token.slice(token.indexOf('.') + 1, token.lastIndexOf('.'));
      return [undefined, JSON.parse(atob(payload.replaceAll('-', '+').replaceAll('_', '/')))];
    }),

  '@web5/credentials': (tokens: string[]) =>
    sample(
      () => PresentationExchange.selectCredentials({ vcJwts: tokens, presentationDefinition: DEFINITION }),
      (found) => indexesOf(found, tokens),
    ),

  '@sphereon/pex': (tokens: string[]) =>
    sample(
      () => new PEX().selectFrom(DEFINITION, tokens),
      ({ verifiableCredential = [] }) => indexesOf(verifiableCredential, tokens),
    ),
};
