import { isJsonObject, type JsonObject } from '../common/json.ts';
import type { Credential } from '../credentials/credential.ts';

/** As much of a credential as tells its type. A wallet keeps it, and opens only the credentials that may be wanted. */
export type Outline = Pick<Credential, 'format' | 'dataModel' | 'types' | 'document'>;

/** Whether a credential of this outline could be a candidate or be withheld. It may say yes in vain, but never no. */
export type TypeTest = (outline: Outline) => boolean;

/** By query id. A query that names no type has none. */
export type TypeTests = ReadonlyMap<string, TypeTest>;

const typeMembersOf = ({ type, vct }: JsonObject): JsonObject => ({ type, vct });

export function outlineOf({ format, dataModel, types, document }: Credential): Outline {
  const vc = isJsonObject(document.vc) ? typeMembersOf(document.vc) : undefined;
  return { format, dataModel, types, document: { ...typeMembersOf(document), vc } };
}
