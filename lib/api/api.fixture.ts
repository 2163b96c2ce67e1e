import {
  createCredential,
  createDid,
  createStatusEntry,
  createStatusList,
  presentCredentials,
  signCredential,
} from 'lanyard-wallet';
import { vi } from 'vitest';

export const binding = { audience: 'https://shop.example', challenge: 'challenge-1' };

export const definitionFor = (...types: string[]) => ({
  id: 'definition',
  input_descriptors: types.map((id) => ({
    id,
    constraints: { fields: [{ path: ['$.type'], filter: { type: 'array', contains: { const: id } } }] },
  })),
});

/** A stub for `fetch` that serves `files`, by URL. */
export function stubWeb() {
  const files = new Map<string, string>();
  const fetch = vi.fn(async (url) =>
    files.has(url)
      ? new Response(files.get(url), { headers: { 'cache-control': 'no-store', 'content-type': 'application/json' } })
      : new Response('', { status: 404 }),
  );
  return { files, fetch };
}

/** An issuer with a status list, and a holder with one membership at index 7. */
export async function club(url = 'https://club.example/status', purpose = undefined) {
  const [issuer, holder] = [await createDid(), await createDid({ method: 'jwk' })];
  const web = stubWeb();
  const issue = (options = {}) =>
    signCredential({
      issuer,
      credential: createCredential({
        issuer: issuer.uri,
        subject: holder.uri,
        type: 'Member',
        claims: { tier: 'Gold' },
        ...options,
      }),
    });
  const publish = async (set: number[]) => {
    const credential = await createStatusList({ url, purpose, issuer: issuer.uri, set });
    web.files.set(url, await signCredential({ credential, issuer }));
  };
  await publish([]);
  const credential = await issue({ credentialStatus: createStatusEntry({ url, purpose, index: 7 }) });
  const presentationDefinition = definitionFor('Member');
  const present = (options = {}) =>
    presentCredentials({ ...binding, holder, credentials: [credential], presentationDefinition, ...options });
  const expected = { ...binding, presentationDefinition, trustedIssuers: [issuer.uri] };
  return { ...web, issuer, holder, credential, issue, publish, present, expected };
}
