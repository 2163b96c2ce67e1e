import * as v from 'valibot';
import { fromBase64Url } from '../../common/bytes.ts';
import { addCertificates, listCertificates, removeCertificate } from '../../wallet/openid/certificates.ts';
import { abandon } from '../../wallet/openid/collecting.ts';
import { openPastedLink } from '../../wallet/openid/pasted-link.ts';
import { keepOtherTypes, listPending } from '../../wallet/openid/pending.ts';
import { originSchema } from '../../wallet/sites/origin.ts';
import { openScannedLink } from '../scanned-link.ts';
import { noInput, unlockedCall } from './define.ts';

export const openidCalls = {
  'links.open': unlockedCall(v.object({ text: v.string() }), ({ text }, { wallet, queue }) =>
    openPastedLink(text, wallet, queue),
  ),
  'links.openScanned': unlockedCall(
    v.object({ link: v.string(), origin: originSchema, tabId: v.number() }),
    openScannedLink,
  ),
  'issuances.list': unlockedCall(noInput, (_, { records }) => listPending(records)),
  'issuances.abandon': unlockedCall(v.object({ id: v.string() }), ({ id }, { records }) => abandon(records, id)),
  'issuances.keep': unlockedCall(v.object({ id: v.string() }), ({ id }, { wallet, records }) =>
    keepOtherTypes(wallet, records, id),
  ),
  'certificates.list': unlockedCall(noInput, (_, { records }) => listCertificates(records)),
  /** Each file's bytes, in base64url. */
  'certificates.add': unlockedCall(v.object({ files: v.array(v.string()) }), ({ files }, { wallet, records }) =>
    addCertificates(
      wallet,
      records,
      files.map((file) => fromBase64Url(file, 'The file')),
    ),
  ),
  'certificates.remove': unlockedCall(v.object({ fingerprint: v.string() }), ({ fingerprint }, { wallet, records }) =>
    removeCertificate(wallet, records, fingerprint),
  ),
};
