import { bare, type Meaning, meaningOf } from '../../lib/credentials/claim-terms.ts';
import type { ClaimPath } from '../../lib/credentials/credential.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { browserLocale, locale, t } from '../i18n/t.ts';
import { humanize } from './humanize.ts';

export type NamedClaim = Pick<ClaimView, 'name' | 'labels'> & Partial<Pick<ClaimView, 'section'>>;

/** Where a claim is `sent`, the person must learn which it is, whatever its issuer calls it. */
export type Setting = 'sent' | 'held';

export interface Heading {
  title: string;
  /** The claim's other name, where the issuer's and its own differ. */
  aside?: string | undefined;
}

function termInWords({ term, age, letters }: Meaning): string {
  const name = t(`claims.${term}`, { age: String(age) });
  return letters ? t(`claims.${letters}Letters`, { name }) : name;
}

function stepInWords(step: string | number): string {
  if (typeof step === 'number') return String(step + 1);
  return step.startsWith('_') ? step : humanize(step) || t('claims.unnamed');
}

const readsLanguage = (language: string): boolean =>
  [locale(), browserLocale()].some((tag) => tag.split('-')[0] === language);

function saysTheSame(label: string, own: string, meaning: Meaning | undefined): boolean {
  const plain = label.replace(/\(s\)$/, '');
  const meant = meaningOf([plain]);
  return bare(plain) === bare(own) || (meant !== undefined && termInWords(meant) === (meaning && termInWords(meaning)));
}

function stepHeading(
  { name, labels, section }: NamedClaim,
  end: number,
  setting: Setting,
): Heading & { steps: number } {
  const step = name[end - 1] ?? '';
  const meaning = meaningOf(name.slice(0, end));
  const steps = meaning?.steps ?? 1;
  if (section === 'credential' && name.length === 1 && step === 'name') return { title: t('claims.title'), steps };
  const own = meaning ? termInWords(meaning) : stepInWords(step);
  const label = typeof step === 'string' ? labels?.[end - 1] : undefined;
  // Known claims are spelt in English, so such a label is English even where its issuer does not say.
  const language = label && (label.language ?? (meaningOf([label.text]) && 'en'));
  const isInOtherLanguage = typeof language === 'string' && !readsLanguage(language);
  if (!label || (meaning && isInOtherLanguage)) return { title: own, steps };
  if (setting === 'held' || saysTheSame(label.text, own, meaning)) return { title: label.text, steps };
  return meaning
    ? { title: own, aside: t('claims.labelled', { label: label.text }), steps }
    : { title: label.text, aside: t('claims.sentAs', { name: String(step).slice(0, 200) }), steps };
}

/** The steps of a claim's name from `start` up to `end`, in words. */
export function claimHeading(claim: NamedClaim, setting: Setting, start = 0, end = claim.name.length): Heading {
  const parts: Heading[] = [];
  for (let at = end; at > start; ) {
    const part = stepHeading(claim, at, setting);
    parts.unshift(part);
    at -= part.steps;
  }
  return {
    title: parts.map(({ title }) => title).join(' › ') || t('claims.unnamed'),
    aside: parts.flatMap(({ aside }) => aside ?? []).join(' › ') || undefined,
  };
}

export const inOneLine = ({ title, aside }: Heading): string => (aside ? `${title} (${aside})` : title);

/** In the wallet's own words. */
export function claimName(name: ClaimPath): string {
  return claimHeading({ name }, 'sent').title;
}
