import { generateKeyPairSync } from 'node:crypto';
import {
  CoseKey,
  DeviceRequest,
  DocRequest,
  Holder,
  IsoMdocDcApi,
  IssuerSigned,
  ItemsRequest,
  SessionTranscript,
} from '@owf/mdoc';
import * as jose from 'jose';
import { mdocContext } from './mdoc-context.ts';

// A wallet for one mdoc, made of @owf/mdoc and jose, and of none of Lanyard's code.

/** The `data` of an answer to an OpenID4VP request that asked for encryption. */
export async function encryptAnswer({ client_metadata }, parameters: object) {
  const [key] = client_metadata.jwks.keys;
  const response = await new jose.CompactEncrypt(Buffer.from(JSON.stringify(parameters)))
    .setProtectedHeader({ alg: key.alg, enc: 'A128GCM', kid: key.kid })
    .encrypt(await jose.importJWK(key));
  return { response };
}

/** `issue` is given the device's public key. `answer` takes one entry of `digital.requests`. */
export async function createMdocHolder(issue: (key: object) => Promise<string>) {
  const jwk = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' });
  const deviceKey = CoseKey.fromJwk({ ...jwk, alg: 'ES256' });
  const issuerSigned = IssuerSigned.fromEncodedForOid4Vci(await issue(jwk));
  const { docType } = issuerSigned.issuerAuth.mobileSecurityObject;

  const requestFor = (paths: string[][]) => {
    const namespaces = {};
    for (const [namespace, element] of paths) namespaces[namespace] = { ...namespaces[namespace], [element]: false };
    return DeviceRequest.create({
      docRequests: [DocRequest.create({ itemsRequest: ItemsRequest.create({ docType, namespaces }) })],
    });
  };

  async function overOpenid4vp(data, origin, paths) {
    const { id, claims } = data.dcql_query.credentials.find(({ format }) => format === 'mso_mdoc');
    const jwkThumbprint = jose.base64url.decode(await jose.calculateJwkThumbprint(data.client_metadata.jwks.keys[0]));
    const sessionTranscript = await SessionTranscript.forOid4VpDcApi(
      { origin, nonce: data.nonce, jwkThumbprint },
      mdocContext,
    );
    const deviceRequest = requestFor(paths ?? claims.map(({ path }) => path));
    const documents = [{ docRequestIndex: 0, issuerSigned, signature: { signingKey: deviceKey } }];
    const response = await Holder.createDeviceResponseForDeviceRequest(
      { deviceRequest, sessionTranscript, documents },
      mdocContext,
    );
    return encryptAnswer(data, { vp_token: { [id]: [response.encodedForOid4Vp] } });
  }

  async function overIso(request, origin, paths) {
    const parsed = await IsoMdocDcApi.parseRequest({ request, origin }, mdocContext);
    const parsedRequest = paths ? { ...parsed, deviceRequest: requestFor(paths) } : parsed;
    const docRequestIndex = paths ? 0 : parsed.docRequests.findIndex((one) => one.docType === docType);
    return IsoMdocDcApi.createResponse(
      { parsedRequest, documents: [{ docRequestIndex, issuerSigned, deviceKey }] },
      mdocContext,
    );
  }

  /** With `paths` it sends those elements, whatever was asked. */
  async function answer({ protocol, data }, origin: string, paths?: string[][]) {
    return { protocol, data: await (protocol === 'org-iso-mdoc' ? overIso : overOpenid4vp)(data, origin, paths) };
  }

  return { answer };
}
