import { quote, Web5Error } from '../../common/errors.ts';
import type { Format, IssuanceNames } from '../../formats/format.ts';
import { FORMATS } from '../../formats/table.ts';

/** The format that issuers know by this name. */
export function receivableFormat(name: string): IssuanceNames & { format: Format } {
  const format = FORMATS.find(({ wire }) => wire.issuance?.names.includes(name));
  if (format?.wire.issuance) return { ...format.wire.issuance, format };
  throw new Web5Error('unsupported', `The format ${quote(name)} is not supported`, { reason: 'unsupportedFormat' });
}
