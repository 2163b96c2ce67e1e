import type { Credential } from '../credentials/credential.ts';

/** The members of a credential's document by which requests name its type. */
const TYPE_MEMBERS = ['type', 'vct', 'aka_vcts'];

/** As much of a credential as tells its type. A wallet keeps it, and opens only the credentials that may be wanted. */
export type Outline = Pick<Credential, 'format' | 'types' | 'document'>;

/**
 * For each query that names types, by its id: whether a credential of this outline could be a candidate or be withheld.
 * It may say yes in vain, but never no.
 */
export type TypeTests = ReadonlyMap<string, (outline: Outline) => boolean>;

export const isTypeMember = (name: unknown): boolean => TYPE_MEMBERS.some((member) => member === name);

export function outlineOf({ format, types, document }: Credential): Outline {
  return {
    format,
    types,
    document: Object.fromEntries(Object.entries(document).filter(([name]) => isTypeMember(name))),
  };
}
