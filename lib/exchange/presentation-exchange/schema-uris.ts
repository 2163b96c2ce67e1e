import type { Budget } from '../../common/budget.ts';
import { asList } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { idOf } from '../../credentials/data-model.ts';
import type { DescriptorJson } from './definition-schema.ts';

/**
 * Version 1's `schema`: all that are `required`, or else any one. Verifiers put there a schema's id, a context, a type,
 * or a type in full, as `https://example.com/terms#Degree` for `Degree` under the context `https://example.com/terms/v1`.
 */
export function hasSchema(schemas: DescriptorJson['schema'], { types, document }: Credential, budget: Budget): boolean {
  if (!schemas) return true;
  const contexts = asList(document['@context']).filter((context) => typeof context === 'string');
  const names = [...types, ...contexts, ...asList(document.credentialSchema).map(idOf)];
  const isMet = ({ uri }: { uri: string }): boolean => {
    budget.spend(1 + names.length / 8);
    budget.spendOnText(uri.length);
    if (names.includes(uri)) return true;
    const [vocabulary, type = ''] = uri.split('#');
    return types.includes(type) && contexts.some((context) => `${context}/`.startsWith(`${vocabulary}/`));
  };
  const required = schemas.filter((schema) => schema.required);
  return required.length > 0 ? required.every(isMet) : schemas.some(isMet);
}
