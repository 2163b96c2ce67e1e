import { Verifier } from 'lanyard-wallet';
import * as v from 'valibot';
import { IDENTITY_CARD } from './identity-card.ts';
import type { Handler } from './serve.ts';
import { Challenges, page, Refusal, readBody, site } from './site.ts';

const checkoutSchema = v.object({ challenge: v.string(), response: v.unknown() });
const ageSchema = v.object({ challenge: v.string(), vp_token: v.object({ age: v.strictTuple([v.string()]) }) });

function membershipOf(clubDid: string): object {
  return {
    id: 'member-price',
    purpose: 'Members of the Night Owls Fan Club get 20% off.',
    input_descriptors: [
      {
        id: 'membership',
        name: 'Fan club membership',
        constraints: {
          fields: [
            { path: ['$.vc.type'], filter: { type: 'array', contains: { const: 'FanClubMembership' } } },
            // So that the wallet offers only a card that the shop will trust.
            { path: ['$.iss'], filter: { const: clubDid } },
            { path: ['$.vc.credentialSubject.tier'], filter: { type: 'string' } },
          ],
        },
      },
    ],
  };
}

/** An OpenID4VP request for the Digital Credentials API, which names one hidden claim. */
function ageRequest(clubDid: string, nonce: string): object {
  const claims = [
    { path: ['age_over_18'], values: [true] },
    { path: ['iss'], values: [clubDid] },
  ];
  const credentials = [{ id: 'age', format: 'dc+sd-jwt', meta: { vct_values: [IDENTITY_CARD] }, claims }];
  const data = { response_type: 'vp_token', response_mode: 'dc_api', nonce, dcql_query: { credentials } };
  return { protocol: 'openid4vp-v1-unsigned', data };
}

/** Knows nothing of the club but its DID. It gives members a lower price, and lets adults into its party. */
export function createShop(
  { origin, clubDid }: { origin: string; clubDid: string },
  more: Record<string, Handler> = {},
): Handler {
  // The club's status list is on this computer.
  const verifier = new Verifier({ allowLoopback: true });
  const trustedIssuers = [clubDid];
  const challenges = new Challenges();
  const presentationDefinition = membershipOf(clubDid);

  return site({
    ...more,
    ...page('/', { name: 'shop', title: 'B-Side Records', look: 'shop' }),
    'POST /challenge': () => Response.json({ challenge: challenges.issue(), presentationDefinition }),

    'POST /discount': async (request) => {
      const { challenge, response } = await readBody(request, checkoutSchema);
      challenges.spend(challenge);
      const { credentials } = await verifier.verifyPresentationResponse({
        response,
        presentationDefinition,
        audience: origin,
        challenge,
        trustedIssuers,
      });
      const { issuer, types, claims, status } = credentials.membership ?? {};
      return Response.json({ percent: 20, issuer, types, claims, status });
    },

    ...page('/party', { name: 'party', title: 'Listening party · B-Side Records', look: 'shop' }),
    'POST /party/challenge': () => {
      const challenge = challenges.issue();
      return Response.json({ challenge, request: ageRequest(clubDid, challenge) });
    },

    'POST /party': async (request) => {
      const { challenge, vp_token } = await readBody(request, ageSchema);
      challenges.spend(challenge);
      const { types, claims } = await verifier.verifySdJwtPresentation({
        presentation: vp_token.age[0],
        audience: `origin:${origin}`,
        challenge,
        trustedIssuers,
      });
      // The query only guides the wallet. What was disclosed is checked here.
      if (!types.includes(IDENTITY_CARD) || claims.age_over_18 !== true) {
        throw new Refusal('The card does not show that you are over 18');
      }
      return Response.json(claims);
    },
  });
}
