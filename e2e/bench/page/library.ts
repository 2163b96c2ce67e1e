import { createSlot } from '../../../lib/vault/key-slots.ts';
import { KEY_BYTES } from '../../../lib/vault/sealing.ts';
import { badgeVerifiers, disclosers } from './json-ld.ts';
import { matchers } from './match.ts';
import { resolvers } from './resolve.ts';
import { type Sample, sample } from './sample.ts';
import { verifiers } from './verify.ts';

// The script of the page in which Lanyard's library and its peers run.

const derivers = {
  /** Argon2id at the wallet's cost, and the sealing of 32 bytes. */
  argon2id: (password: string) =>
    sample(
      () => createSlot(new Uint8Array(KEY_BYTES), { kind: 'password', password }),
      ({ kind }) => kind,
    ),
};

const works = {
  match: matchers,
  verify: verifiers,
  resolve: resolvers,
  derive: derivers,
  badges: badgeVerifiers,
  disclose: disclosers,
};

export type Works = typeof works;

declare global {
  /** Keeps the input in the page, and gives the number by which to run the contender on it. */
  function enter(work: keyof Works, contender: string, input: unknown): number;
  function runEntered(number: number): Promise<Sample>;
}

const entered: (() => Promise<Sample>)[] = [];

globalThis.enter = (work, contender, input) => entered.push(() => Reflect.get(works[work], contender)(input)) - 1;
globalThis.runEntered = (number) => entered[number]?.() ?? Promise.reject(new Error(`There is no run ${number}`));
