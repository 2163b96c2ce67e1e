import * as v from 'valibot';
import { type Change, defineCollection, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';

/** One record, of PEM texts. It is sealed, since whom a person trusts says where they live and work. */
export const certificates = defineCollection('certificates', v.array(v.string()));
const RECORD = 'trusted';

const NONE: string[] = [];

/** The same list until it changes. */
export async function trustedCertificatesOf(records: Records | undefined): Promise<string[]> {
  return (await records?.all(certificates))?.[0]?.value ?? NONE;
}

export function editCertificates(edit: (list: string[]) => string[]): Change {
  return update(certificates, RECORD, (held) => {
    const edited = [...new Set(edit(held ?? NONE))];
    return edited.join() === (held ?? NONE).join() ? held : edited;
  });
}
