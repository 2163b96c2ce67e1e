import { describe, expect, it } from 'vitest';
import {
  faultOf,
  hasEnoughOffers,
  isAlternative,
  isRequired,
  isSentElsewhere,
  select,
  withinReach,
} from './selections.ts';

/** A credential's subject is the first letter of its id. */
const query = (id, credentialIds, multiple = false) => ({
  id,
  multiple,
  offers: credentialIds.map((credentialId) => ({ credentialId, subject: credentialId[0] })),
});
const pick = (queryId, credentialId) => ({ queryId, credentialId, optional: [] });

const request = {
  queries: [query('ticket', ['a1', 'b1']), query('passport', ['a2']), query('licence', ['b2'])],
  rule: { min: 2, max: 2, members: ['ticket', { min: 1, max: 1, members: ['passport', 'licence'] }] },
  sameSubject: [['ticket', 'passport', 'licence']],
};
const ticketAndPassport = [pick('ticket', 'a1'), pick('passport', 'a2')];

describe('a ticket with a passport or a licence', () => {
  it('tells an alternative from what is optional', () => {
    const rule = { ...request.rule, members: [...request.rule.members, { min: 0, max: 1, members: ['voucher'] }] };
    expect(['passport', 'voucher'].map((id) => isAlternative(rule, id))).toEqual([true, false]);
  });

  it('requires the ticket alone', () => {
    expect(request.queries.map(({ id }) => isRequired(request, id))).toEqual([true, false, false]);
  });

  it('can be met without a licence, but not without a ticket', () => {
    const without = (id) => ({
      ...request,
      queries: request.queries.map((one) => (one.id === id ? query(id, []) : one)),
    });
    expect([hasEnoughOffers(without('licence')), hasEnoughOffers(without('ticket'))]).toEqual([true, false]);
  });

  it('puts the licence in place of the passport, and one ticket in place of another', () => {
    const swapped = select(request, select(request, ticketAndPassport, 'licence', 'b2'), 'ticket', 'b1');
    expect(swapped).toEqual([pick('licence', 'b2'), pick('ticket', 'b1')]);
  });

  it.each([
    [ticketAndPassport, undefined],
    [[], 'nothingChosen'],
    [[pick('ticket', 'a1')], 'ruleNotMet'],
    [[pick('ticket', 'b1'), pick('passport', 'a2')], 'subjectsDiffer'],
  ])('judges %j', (selections, fault) => {
    expect(faultOf(request, selections)).toBe(fault);
  });
});

it('keeps earlier credentials where a query takes several', () => {
  const several = {
    queries: [query('q', ['a1', 'a2'], true)],
    rule: { min: 1, max: 1, members: ['q'] },
    sameSubject: [],
  };
  expect(select(several, [pick('q', 'a1')], 'q', 'a2')).toEqual([pick('q', 'a1'), pick('q', 'a2')]);
});

describe('one credential chosen for two queries', () => {
  const offering = (id, ...sent) => ({
    id,
    offers: [{ credentialId: 'card', fates: sent.map((it) => ({ sent: it })) }],
  });
  const twice = { queries: [offering('age', [], [], [], 'always'), offering('name', 'always', [0], [1], [])] };

  it('sends what the other asks for or has ticked', () => {
    const [age, name] = [pick('age', 'card'), { ...pick('name', 'card'), optional: [0] }];
    const sentBeside = (selections) => [0, 1, 2, 3].map((place) => isSentElsewhere(twice, selections, age, place));
    expect(sentBeside([age, name])).toEqual([true, true, false, false]);
    expect(sentBeside([age, pick('name', 'another')])).toEqual([false, false, false, false]);
  });
});

it('leaves out the alternatives that the person cannot take, so that the one left is required', () => {
  const query = (id, held) => ({ id, offers: held ? [{ credentialId: id }] : [] });
  const both = { min: 2, max: 2, members: ['lease', 'permit'] };
  const request = {
    queries: [query('mdoc', false), query('sd-jwt', true), query('lease', true), query('permit', false)],
    rule: { min: 1, max: 1, members: ['mdoc', both, 'sd-jwt'] },
    sameSubject: [],
  };
  const reachable = withinReach(request);
  expect(reachable.queries.map(({ id }) => id)).toEqual(['sd-jwt']);
  expect([isRequired(request, 'sd-jwt'), isRequired(reachable, 'sd-jwt')]).toEqual([false, true]);
});
