import { X509Certificate } from 'node:crypto';
import * as owf from '@owf/mdoc';
import { Verifier } from '../../../lib/api/index.ts';
import { toBase64Url } from '../../../lib/common/bytes.ts';
import type { VerificationContext } from '../../../lib/credentials/credential.ts';
import type { PrivateJwk } from '../../../lib/crypto/jwk.ts';
import { decryptResponse, ISO_MDOC, sessionTranscriptOf } from '../../../lib/exchange/iso-18013-7/session.ts';
import { verifyPresentation } from '../../../lib/formats/presentations.ts';
import { mdocContext } from '../../peers/mdoc-context.ts';
import { createMdocHolder } from '../../peers/mdoc-holder.ts';
import { createMdocIssuer, LICENCE_NAMESPACE, LICENCE_TYPE } from '../../peers/mdoc-issuer.ts';
import { type Contender, compare } from '../compare.ts';
import type { Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost, times } from '../table.ts';

// In Node, where a site verifies. The peer gets its cryptography from node:crypto, and both decrypt with hpke.

const PEER = '@owf/mdoc';
const peerContext = mdocContext as unknown as owf.MdocContext;

const origin = 'https://shop.example';
const claims = ['age_over_21', 'given_name', 'family_name', 'portrait'].map((name) => ({
  path: [LICENCE_NAMESPACE, name],
}));
const dcqlQuery = {
  credentials: [{ id: 'licence', format: 'mso_mdoc', meta: { doctype_value: LICENCE_TYPE }, claims }],
};

interface Exchange extends owf.IsoMdocDcApiRequest {
  state: object;
  key: PrivateJwk;
  response: { data: { response: string } };
  /** The DeviceResponse in it, decrypted. */
  token: string;
}

/** Each is another person's answer to another request. */
async function exchangeUnder({ issue }: ReturnType<typeof createMdocIssuer>): Promise<Exchange> {
  const { digital, state } = await new Verifier().createDigitalRequest({ origin, dcqlQuery, protocols: [ISO_MDOC] });
  const data = digital.requests[0]?.data as owf.IsoMdocDcApiRequest;
  const key: PrivateJwk = Object(state.keys)[ISO_MDOC];
  const response = await (await createMdocHolder(issue)).answer({ protocol: ISO_MDOC, data }, origin);
  const token = toBase64Url(await decryptResponse(response.data.response, { ...data, origin }, key));
  return { ...data, state, key, response, token };
}

type Verifiers = Record<'lanyard' | typeof PEER, (exchange: Exchange) => Promise<unknown>>;

function verifiersUnder(rootPem: string): Record<'presentation' | 'answer', Verifiers> {
  const verifier = new Verifier({ trustedCertificates: [rootPem] });
  // These licences name no DID and no status list, so nothing is fetched.
  const context = { trustedCertificates: [rootPem], now: Date.now } as unknown as VerificationContext;
  const trustedCertificates = [{ issuance: [new Uint8Array(new X509Certificate(rootPem).raw)] }];
  return {
    presentation: {
      lanyard({ token, encryptionInfo }) {
        const transcript = sessionTranscriptOf({ origin, encryptionInfo });
        return verifyPresentation(token, { audience: origin, challenge: encryptionInfo, transcript }, context);
      },
      async [PEER]({ token, encryptionInfo: encryptionInfoBase64Url }) {
        const sessionTranscript = await owf.SessionTranscript.forIsoMdocDcApi(
          { origin, encryptionInfoBase64Url },
          peerContext,
        );
        const deviceResponse = owf.DeviceResponse.fromEncodedForOid4Vp(token);
        return owf.Verifier.verifyDeviceResponse(
          { deviceResponse, sessionTranscript, trustedCertificates },
          peerContext,
        );
      },
    },
    answer: {
      lanyard: ({ response, state }) =>
        verifier.verifyDigitalResponse({ response, state, trustedIssuers: 'certified' }),
      [PEER]({ response: { data: response }, key, encryptionInfo, deviceRequest: written }) {
        const deviceRequest = owf.DeviceRequest.decode(new Uint8Array(Buffer.from(written, 'base64url')));
        const session = { origin, encryptionInfo, deviceRequest, recipientKey: owf.CoseKey.fromJwk({ ...key }) };
        return owf.IsoMdocDcApi.verifyResponse({ ...session, response, trustedCertificates }, peerContext);
      },
    },
  };
}

export async function mdoc({ withPeers }: Pick<Stage, 'withPeers'>): Promise<Line[]> {
  const office = createMdocIssuer();
  const exchanges = await Promise.all(Array.from({ length: 300 }, () => exchangeUnder(office)));
  const forged = await exchangeUnder(createMdocIssuer());
  const names = withPeers ? (['lanyard', PEER] as const) : (['lanyard'] as const);

  /** The hundreds take turns, so that no run finds its device keys among those that were last imported. */
  function enter(verify: Verifiers['lanyard']): Contender {
    let runs = 0;
    return {
      expected: { passed: 100, forgedPassed: false },
      async run() {
        const passes = (one: Exchange): Promise<boolean> =>
          verify(one).then(
            () => true,
            () => false,
          );
        const first = (runs++ % 3) * 100;
        let passed = 0;
        const start = performance.now();
        for (const one of exchanges.slice(first, first + 100)) passed += Number(await passes(one));
        return { ms: performance.now() - start, answer: { passed, forgedPassed: await passes(forged) } };
      },
    };
  }

  const measure = (verifiers: Verifiers): ReturnType<typeof compare> =>
    compare(Object.fromEntries(names.map((name) => [name, enter(verifiers[name])])), { warmUp: 1, timed: 5 });
  const { presentation, answer } = verifiersUnder(office.rootPem);
  const [bare, whole] = [await measure(presentation), await measure(answer)];
  return [
    {
      work: 'Verify 100 mdoc presentations of one issuer, in Node',
      lanyard: duration(bare('lanyard')),
      ...(withPeers && {
        beside: [`${PEER} ${duration(bare(PEER))}`],
        target: ratioAtMost(0.5, bare('lanyard') / bare(PEER), 'the peer'),
      }),
    },
    {
      work: 'The same, decrypted and held to the request',
      lanyard: duration(whole('lanyard')),
      beside: withPeers ? [`${PEER} ${duration(whole(PEER))} (${times(whole('lanyard') / whole(PEER))})`] : [],
    },
  ];
}
