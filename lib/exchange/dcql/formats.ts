import type { Format } from '../../formats/format.ts';
import { FORMATS } from '../../formats/table.ts';

/** By the format identifiers of OpenID4VP 1.0, appendix B. */
export const DCQL_FORMATS: ReadonlyMap<string, Format> = new Map(
  FORMATS.flatMap((format) => format.wire.dcql.map((name) => [name, format] as const)),
);
