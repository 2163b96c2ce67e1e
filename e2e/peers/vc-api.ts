import { DataIntegrityProof } from '@digitalbazaar/data-integrity';
import { cryptosuite as ecdsaRdfc } from '@digitalbazaar/ecdsa-rdfc-2019-cryptosuite';
import { Ed25519Signature2020 } from '@digitalbazaar/ed25519-signature-2020';
import { cryptosuite as eddsaRdfc } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite';
import * as vc from '@digitalbazaar/vc';
import { createRegistrar, documentLoader } from './diploma.ts';

// A college and an employer that run VC API exchanges on Digital Bazaar's libraries, and none of this project's code.

const SUITES = {
  'eddsa-rdfc-2022': () => new DataIntegrityProof({ cryptosuite: eddsaRdfc }),
  'ecdsa-rdfc-2019': () => new DataIntegrityProof({ cryptosuite: ecdsaRdfc }),
  Ed25519Signature2020: () => new Ed25519Signature2020(),
};

const problem = (status, detail) => Response.json({ title: 'The exchange failed', detail }, { status });

/** It throws unless the holder signed for this request, with one of `suites`. */
async function verify(presentation, { challenge, domain }, suites) {
  const suite = Object.values(SUITES).map((make) => make());
  const result = await vc.verify({ presentation, challenge, domain, suite, documentLoader });
  if (!result.verified)
    throw new Error(JSON.stringify(result.error?.errors?.map(String) ?? 'A credential is not valid'));
  const proofs = [presentation.proof].flat();
  if (!proofs.every((proof) => suites.includes(proof.cryptosuite ?? proof.type))) throw new Error('Another suite');
  // The library leaves these two to its caller.
  const signers = result.presentationResult.results
    .filter(({ verified }) => verified)
    .map(({ proof }) => proof.verificationMethod.split('#')[0]);
  const subjects = [presentation.verifiableCredential ?? []].flat().flatMap((one) => one.credentialSubject.id ?? []);
  const due = [presentation.holder, ...subjects.filter((id) => id.startsWith('did:'))];
  if (!due.every((did) => signers.includes(did))) throw new Error('The holder or a subject has not signed');
}

/** Serves exchanges that are good once: a request, and then what `conclude` makes of the verified presentation. */
function exchangeServer(origin) {
  const exchanges = new Map();

  function open({ query, domain = new URL(origin).host, suites = Object.keys(SUITES), conclude }) {
    const id = crypto.randomUUID();
    const request = { query, domain, challenge: crypto.randomUUID() };
    const address = `${origin}/interactions/${id}?iuv=1`;
    const url = `${origin}/exchanges/${id}`;
    const exchange = { request, suites, conclude, url, address, link: `interaction:${address}`, presentations: [] };
    exchanges.set(id, exchange);
    return exchange;
  }

  async function handle(request) {
    const [, kind, id] = new URL(request.url).pathname.split('/');
    const exchange = exchanges.get(id);
    if (!exchange) return problem(404, 'There is no such exchange');
    if (kind === 'interactions') return Response.json({ protocols: { vcapi: exchange.url } });
    if (exchange.presentations.length > 0) return problem(403, 'The exchange is complete');
    const body = await request.json();
    const presentation = exchange.isBare ? body : body.verifiablePresentation;
    if (!presentation?.type) return Response.json({ verifiablePresentationRequest: exchange.request });
    try {
      await verify(presentation, exchange.request, exchange.suites);
    } catch (error) {
      return problem(400, error.message);
    }
    exchange.presentations.push(presentation);
    return Response.json(await exchange.conclude(presentation));
  }

  return { open, handle };
}

export async function createCollege(origin) {
  const registrar = await createRegistrar();
  const { open, handle } = exchangeServer(origin);

  /** `alter` changes the diploma after it is signed, and `also` has more members for the last message. */
  function offerDiploma({ suites = ['eddsa-rdfc-2022'], domain, alter = (diploma) => diploma, also, ...diploma } = {}) {
    const acceptedCryptosuites = suites.map((cryptosuite) => ({ cryptosuite }));
    const query = [{ type: 'DIDAuthentication', acceptedMethods: [{ method: 'key' }], acceptedCryptosuites }];
    const conclude = async ({ holder }) => ({
      verifiablePresentation: vc.createPresentation({
        verifiableCredential: [alter(await registrar.issue(holder, diploma))],
      }),
      ...also,
    });
    return open({ query, domain, suites, conclude });
  }

  /** As the Digital Credentials Consortium's services do: the link has the challenge, and nothing is wrapped. */
  function offerByRequestLink() {
    const conclude = ({ holder }) => registrar.issue(holder, { suite: 'Ed25519Signature2020' });
    const exchange = open({ query: { type: 'DIDAuthentication' }, suites: ['Ed25519Signature2020'], conclude });
    exchange.request.domain = undefined;
    const query = `issuer=issuer.example.com&auth_type=bearer&challenge=${exchange.request.challenge}&vc_request_url=${exchange.url}`;
    return Object.assign(exchange, {
      isBare: true,
      link: `dccrequest://request?${query}`,
      address: `https://lcw.app/request.html?${query}`,
    });
  }

  return { ...registrar, origin, handle, offerDiploma, offerByRequestLink };
}

export function createEmployer(origin) {
  const { open, handle } = exchangeServer(origin);

  /** One diploma from each of the `issuers`. */
  function askForDiplomas(...issuers) {
    const query = issuers.map((id) => ({
      type: 'QueryByExample',
      group: 'application',
      credentialQuery: {
        reason: 'The post needs a degree in the life sciences.',
        example: { type: 'OpenBadgeCredential', credentialSubject: { achievement: { name: '' } } },
        acceptedIssuers: [{ id }],
      },
    }));
    return open({ query, conclude: () => ({ redirectUrl: `${origin}/thanks` }) });
  }

  return { origin, handle, askForDiplomas };
}
