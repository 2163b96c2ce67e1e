import { contextFetcher } from '../../lib/credentials/contexts.ts';
import { makeContext } from '../../lib/credentials/credentials.fixture.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { createIssuer, V2, VOCABULARY } from '../peers/data-integrity.ts';

const signed = await (await createIssuer()).issue({ level: 'gold' });
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const members = (length, make) => Object.fromEntries(times(length, make));

function verifying(credentialSubject, moreContexts = [], files = {}) {
  const network = makeContext(files);
  const context = { ...network, contexts: { fetch: contextFetcher(network.http, network.now) } };
  const document = { ...signed, '@context': [V2, { '@vocab': VOCABULARY }, ...moreContexts], credentialSubject };
  return verifyCredential(JSON.stringify(document), context);
}

const blank = (index) => ({ id: `_:n${index}` });
const clique = (size) => ({ all: times(size, (index) => ({ ...blank(index), knows: times(size, blank) })) });
const urlOf = (index) => `https://contexts.example/${index}`;

export const JSON_LD_CASES = {
  'twelve blank nodes that all refer to each other': () => verifying(clique(12)),
  'sixty blank nodes that all refer to each other': () => verifying(clique(60)),
  'a ring of blank nodes': () =>
    verifying({ all: times(2000, (index) => ({ ...blank(index), next: blank((index + 1) % 2000) })) }),
  'blank nodes that all look alike': () =>
    verifying({ all: times(12, () => ({ knows: times(12, () => ({ knows: times(12, () => ({ a: 1 })) })) })) }),
  'thousands of contexts': () => verifying({ a: 1 }, times(5000, urlOf)),
  'one context thousands of times': () =>
    verifying(
      { a: 1 },
      times(50_000, () => V2),
    ),
  'contexts that name more contexts': () =>
    verifying(
      { a: 1 },
      [urlOf(0)],
      members(1000, (index) => [urlOf(index), { '@context': [urlOf(index + 1)] }]),
    ),
  'a large context that each object brings into force': () =>
    verifying({ all: times(3000, () => ({ type: 'Scoped' })) }, [
      { ...members(4000, (index) => [`t${index}`, `urn:t${index}`]), Scoped: { '@context': { a: 'urn:a' } } },
    ]),
  'a carried context that each object brings into force': () =>
    verifying({ all: times(3000, () => ({ type: 'Achievement', name: 'A' })) }, [
      'https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json',
    ]),
  'a context of many scoped contexts': () =>
    verifying({ a: 1 }, [members(5000, (index) => [`t${index}`, { '@context': { [`s${index}`]: null } }])]),
  'a context of thousands of empty ones': () => verifying({ a: 1 }, [{ a: { '@context': times(50_000, () => ({})) } }]),
  'prefixes that grow': () =>
    verifying({ a: 1 }, [members(2000, (index) => [`p${index + 1}`, `p${index}:${'x'.repeat(80)}/`])]),
  'a long id in thousands of statements': () =>
    verifying({ id: `urn:${'x'.repeat(1_000_000)}`, ...members(9000, (index) => [`m${index}`, 1]) }),
  'a hundred thousand values': () => verifying({ all: times(100_000, (index) => index) }),
  'nine thousand values of one member': () => verifying({ all: times(9000, (index) => index) }),
  'one member in thousands of places': () =>
    verifying({ all: times(3000, (index) => ({ id: 'urn:same', value: index })) }),
};
