import type { ReactNode } from 'react';
import type { Rule } from '../../lib/exchange/matching.ts';
import type { SharingView } from '../../lib/wallet/sharing/view.ts';
import { formatList } from '../i18n/format.ts';
import { type MessageKey, t } from '../i18n/t.ts';
import { LongForeign, Quote } from '../text/foreign.tsx';
import { queryName } from './query-name.ts';
import { hasEnoughOffers } from './selections.ts';

function rulesIn(rule: Rule): Rule[] {
  return [rule, ...rule.members.flatMap((member) => (typeof member === 'string' ? [] : rulesIn(member)))];
}

/** Nothing where all members are needed, or all are optional: each panel says that itself. */
function instruction({ min, max, members: { length } }: Rule): MessageKey | undefined {
  if (min >= length || (min === 0 && max >= length)) return undefined;
  if (min === max) return 'sharing.pickExactly';
  if (max >= length) return 'sharing.pickAtLeast';
  return min === 0 ? 'sharing.pickAtMost' : 'sharing.pickBetween';
}

function memberName(view: SharingView, member: Rule | string, isInner = false): string {
  if (typeof member === 'string') {
    const query = view.queries.find(({ id }) => id === member);
    return query ? queryName(view, query) : member;
  }
  if (member.name) return t('sharing.siteCallsIt', { name: member.name });
  const names = member.members.map((inner) => memberName(view, inner, true));
  const listed = formatList(names, member.min < names.length ? 'disjunction' : 'conjunction');
  return isInner && names.length > 1 ? `(${listed})` : listed;
}

/** The choices that the request leaves to the person, in words. */
export function RuleNotes({ view }: { view: SharingView }): ReactNode {
  const mayChoose = hasEnoughOffers(view);
  const notes = rulesIn(view.rule).map((rule, place) => ({ rule, place, words: mayChoose && instruction(rule) }));
  return notes
    .filter(({ rule, words }) => words || rule.purpose)
    .map(({ rule: { min, max, members, purpose }, place, words }) => (
      <div key={place} className="stack tight">
        {words && (
          <div className="rule-note small">
            <strong>{t(words, { min, max })}</strong>
            <ul className="rule-members">
              {[...new Set(members.map((member) => memberName(view, member)))].map((name) => (
                <li key={name}>
                  <LongForeign text={name} />
                </li>
              ))}
            </ul>
          </div>
        )}
        {purpose && <Quote caption={t('consent.siteSays')} text={purpose} />}
      </div>
    ));
}
