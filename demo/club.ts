import {
  type BearerDid,
  createCredential,
  createStatusEntry,
  createStatusList,
  issueSdJwt,
  signCredential,
  Verifier,
} from 'lanyard-wallet';
import * as v from 'valibot';
import { createBadge } from './badge.ts';
import { IDENTITY_CARD, isOverEighteen } from './identity-card.ts';
import type { Handler } from './serve.ts';
import { Challenges, page, Refusal, readBody, site } from './site.ts';

const NAME = 'Night Owls Fan Club';
const YEAR_MS = 365 * 24 * 60 * 60_000;

const signInSchema = v.object({ challenge: v.string(), proof: v.string() });
const joinSchema = v.object({
  ...signInSchema.entries,
  name: v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(60)),
});
const identitySchema = v.object({ ...joinSchema.entries, birthdate: v.pipe(v.string(), v.isoDate()) });

/** Signs visitors in, gives them a membership, which it revokes when they leave, a badge and an identity card. */
export function createClub(
  { origin, issuer }: { origin: string; issuer: BearerDid },
  more: Record<string, Handler> = {},
): Handler {
  const verifier = new Verifier();
  const challenges = new Challenges();
  const statusUrl = `${origin}/status`;
  /** A membership's place here is its index in the status list. */
  const memberships: { did: string; revoked: boolean }[] = [];

  async function signIn({ challenge, proof }: v.InferOutput<typeof signInSchema>): Promise<string> {
    challenges.spend(challenge);
    return (await verifier.verifySignIn({ proof, audience: origin, challenge })).did;
  }

  return site({
    ...more,
    ...page('/', { name: 'club', title: NAME, look: 'club' }),
    ...page('/id', { name: 'id', title: `Identity card · ${NAME}`, look: 'club' }),
    'POST /challenge': () => Response.json({ challenge: challenges.issue() }),

    'POST /join': async (request) => {
      const body = await readBody(request, joinSchema);
      const did = await signIn(body);
      const index = memberships.push({ did, revoked: false }) - 1;
      const claims = { name: body.name, tier: 'Gold', memberNumber: `NO-${1001 + index}` };
      const credential = createCredential({
        type: 'FanClubMembership',
        issuer: { id: issuer.uri, name: NAME },
        subject: did,
        claims,
        expirationDate: new Date(Date.now() + YEAR_MS),
        credentialStatus: createStatusEntry({ url: statusUrl, index }),
      });
      return Response.json({ credential: await signCredential({ credential, issuer }), claims });
    },

    'POST /leave': async (request) => {
      const did = await signIn(await readBody(request, signInSchema));
      const held = memberships.filter((membership) => membership.did === did && !membership.revoked);
      if (held.length === 0) throw new Refusal('You are not a member');
      for (const membership of held) membership.revoked = true;
      return Response.json({ revoked: held.length });
    },

    'POST /badge': async (request) => {
      const subject = await signIn(await readBody(request, signInSchema));
      const credential = createBadge({ origin, issuer: { id: issuer.uri, name: NAME }, subject });
      return Response.json({ credential: await signCredential({ credential, issuer }) });
    },

    // A real issuer would check the date of birth.
    'POST /id': async (request) => {
      const { name, birthdate, ...signedIn } = await readBody(request, identitySchema);
      const claims = { name, birthdate, age_over_18: isOverEighteen(birthdate, new Date()) };
      const holderKey = await signIn(signedIn);
      return Response.json({ credential: await issueSdJwt({ issuer, vct: IDENTITY_CARD, claims, holderKey }), claims });
    },

    'GET /status': async () => {
      const set = memberships.flatMap(({ revoked }, index) => (revoked ? [index] : []));
      const list = await createStatusList({ url: statusUrl, issuer: issuer.uri, set });
      // Never cached, so that the shop sees a revocation at once.
      const headers = { 'cache-control': 'no-store', 'access-control-allow-origin': '*' };
      return new Response(await signCredential({ credential: list, issuer }), { headers });
    },
  });
}
