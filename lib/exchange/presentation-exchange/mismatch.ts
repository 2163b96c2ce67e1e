import type { Credential, CredentialStatus } from '../../credentials/credential.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { type Mismatch, mismatchOf } from '../mismatch.ts';
import { allowsStatus, budgetFor } from './constraints.ts';
import type { Definition, Descriptor } from './definition.ts';
import { isAboutType, matchField } from './field.ts';
import { acceptsCredential } from './formats.ts';

export function whyNotFor(
  definition: Definition,
  descriptor: Descriptor,
): (credential: Credential, status: CredentialStatus) => Mismatch | undefined {
  return (credential, status) =>
    unlessRefused(() => {
      const budget = budgetFor(definition, credential);
      const failed = descriptor.fields.filter(
        (field) => !field.json.optional && !matchField(field, credential, budget),
      );
      if (!acceptsCredential(descriptor.formats, credential)) return { reason: 'formatNotAccepted' };
      if (failed.some(isAboutType)) return { reason: 'otherEdition' };
      const unmet = failed.map((field) => ({
        steps: field.paths[0]?.names ?? [],
        present: field.paths.some(({ find }) => find(credential, budget).length > 0),
      }));
      return mismatchOf(unmet) ?? (allowsStatus(descriptor, status) ? undefined : { reason: 'statusNotAccepted' });
    });
}
