import { call } from '../../lib/protocol/screen-client.ts';
import type { FileOrPaste } from '../../lib/wallet/cards/file-or-paste.ts';
import type { ImportPreview } from '../../lib/wallet/cards/import.ts';
import { readSources } from '../credentials/read-sources.ts';
import { type OpenPicture, pictureOf } from '../qr/open-picture.ts';
import { isWalletLink, readCodes } from '../qr/read-codes.ts';
import { linksIn } from './link-in.ts';

export type Source = string | File;
type Unusable = 'noCode' | 'notForWallet' | 'severalLinks' | 'pictureTooLarge' | 'pictureDamaged';
type Review = { inputs: FileOrPaste[]; preview: ImportPreview };
export type TakenIn = { review?: Review; opened?: true; unusable?: Unusable };

interface Sorted {
  links?: string[];
  /** For the import, which also names each file that holds nothing. */
  inputs: FileOrPaste[];
  preview?: ImportPreview;
  unusable?: Unusable;
}

/** Anything larger is an export, and is not searched for a link. */
const LONGEST_LINK = 256 * 1024;

const previewOf = (inputs: FileOrPaste[]): Promise<ImportPreview> => call('credentials.previewImport', { inputs });

const holdsCredential = ({ ids, problems }: ImportPreview): boolean =>
  ids.length > 0 || problems.some(({ types, failure }) => types || failure.code === 'unsupported');

/** A badge has its credential baked in, and may show a code of its own besides. */
async function sortPicture(open: OpenPicture, inputs: FileOrPaste[]): Promise<Sorted> {
  const preview = await previewOf(inputs);
  if (holdsCredential(preview)) return { inputs, preview };
  const picture = await open();
  if (typeof picture === 'string') return { inputs, unusable: picture };
  const codes = await readCodes(picture);
  const hasBrokenBadge = preview.problems.some(({ failure }) => failure.reason !== 'noBadge');
  if (codes.length === 0) return hasBrokenBadge ? { inputs, preview } : { inputs, unusable: 'noCode' };
  if (codes.some(isWalletLink)) return { inputs: [], links: codes.filter(isWalletLink) };
  const offers = codes.filter((code) => code.startsWith('{')).flatMap(linksIn);
  if (offers.length > 0) return { inputs: [], links: offers };
  const texts = codes.map((text) => ({ text }));
  const inCodes = await previewOf(texts);
  return holdsCredential(inCodes) ? { inputs: texts, preview: inCodes } : { inputs, unusable: 'notForWallet' };
}

async function sort(source: Source, inputs: FileOrPaste[]): Promise<Sorted> {
  const isText = typeof source === 'string';
  const picture = !isText && (await pictureOf(source));
  if (picture) return sortPicture(picture, inputs);
  if ((isText ? source.length : source.size) > LONGEST_LINK) return { inputs };
  const links = linksIn(isText ? source : await source.arrayBuffer());
  return links.length > 0 ? { inputs: [], links } : { inputs };
}

/** Opens the prompt for an offer or a request, or else gives the credentials to review. It saves nothing. */
export async function takeIn(sources: Source[]): Promise<TakenIn> {
  const read = await readSources(sources);
  const sorted: Sorted[] = [];
  for (const [index, source] of sources.entries()) sorted.push(await sort(source, read.slice(index, index + 1)));
  const [link, ...otherLinks] = new Set(sorted.flatMap(({ links = [] }) => links));
  const inputs = sorted.flatMap((one) => one.inputs);
  if (link !== undefined) {
    if (otherLinks.length + inputs.length > 0) return { unusable: 'severalLinks' };
    await call('links.open', { text: link });
    return { opened: true };
  }
  const only = sorted.length === 1 ? sorted[0] : undefined;
  if (only?.unusable) return { unusable: only.unusable };
  return { review: { inputs, preview: only?.preview ?? (await previewOf(inputs)) } };
}
