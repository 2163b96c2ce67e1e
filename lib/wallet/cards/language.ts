import { type ClaimLabel, chooseName } from '../../credentials/display.ts';
import type { CardDisplay } from '../view-models.ts';
import type { StoredCard } from './schema.ts';

// The issuer's words in the language that the person reads now. A card with no translations has those of its saving.

export function displayOf({ display }: StoredCard): CardDisplay | undefined {
  if (!display) return undefined;
  const { names, issuerNames, ...saved } = display;
  return {
    ...saved,
    name: chooseName(names)?.name ?? saved.name,
    issuerName: chooseName(issuerNames)?.name ?? saved.issuerName,
  };
}

export function labelsOf({ labels = [] }: StoredCard): ClaimLabel[] {
  return labels.map(({ names, ...saved }) => ({ ...saved, ...chooseName(names) }));
}
