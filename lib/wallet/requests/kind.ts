import * as v from 'valibot';
import type { Change } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { NetworkAccess } from '../network/network.ts';
import type { Wallet } from '../wallet.ts';
import type { Outcome } from './outcome.ts';

/** What is known of a request while the wallet may still be locked. */
export interface Asking {
  wallet: Wallet;
  /** As the browser reported it. */
  origin: string;
  network: NetworkAccess;
}

export interface Unlocked extends Asking {
  records: Records;
}

export interface Waiting {
  id: string;
  /** The tab that asked. */
  tabId?: number | undefined;
  /** The person pasted a link: no page waits for the answer, and `origin` is the server that the link names. */
  pasted?: boolean;
  /** The person had a QR code read: no page waits for the answer, and `origin` is the page that showed the code. */
  scanned?: boolean;
}

export interface Deciding<Request> extends Unlocked, Waiting {
  /** Replaces the waiting request, so that a step which reached a server is known after the background has died. */
  revise(request: Request): Promise<void>;
}

export interface Performed<Result> {
  result: Result;
  /** Written together with the request's receipt, so that they take effect once. */
  changes: Change[];
  /** What the person is told has happened. `awaited`: the issuer has put the credential off. */
  done?: 'shared' | 'saved' | 'awaited';
}

/**
 * One kind of request: parse, prepare, the person decides, perform.
 *
 * An error from `parse` or `admit` goes to the site, so it must not depend on what the wallet holds.
 * Both are given no trusted certificates: trust is for `prepare` and `perform` to judge.
 * An error from `prepare` or `perform` goes to the person alone, who can try again or deny.
 */
export interface RequestKind<Request, View, Choice, Result> {
  /** The request is kept as JSON while it waits. */
  parse(params: unknown, asking: Asking): Promise<Request> | Request;
  /** Whether the site must be connected. While locked, that is known only after the unlocking. */
  needsConnection?: boolean;
  /** Checks that need the records, made as soon as the wallet is unlocked. */
  admit?(request: Request, context: Unlocked): Promise<unknown>;
  /** The answer, where an earlier consent covers the request. */
  answerAtOnce?(request: Request, context: Unlocked): Promise<Result | undefined>;
  /** `limit` is how many alternatives to list for one choice. */
  prepare(request: Request, context: Unlocked, limit: number): Promise<View>;
  /** It names what the view showed, by DID or by content hash, so that what is signed is what was shown. */
  choice: v.GenericSchema<unknown, Choice>;
  /** Undefined where the request has been revised and goes on waiting. */
  perform(request: Request, choice: Choice, context: Deciding<Request>): Promise<Performed<Result> | undefined>;
  /** Only the person's own click opens it, so refusing it does not count against the site. */
  openedByPerson?: boolean;
  /** Where a request turns out to be for another kind: that kind, and the request as it would have parsed it. */
  goesOnAs?(request: Request): { kind: 'offerLink' | 'linkRequest'; request: unknown } | undefined;
  /** Whether it goes on waiting when the page that asked is gone. */
  outlivesPage?(request: Request): boolean;
  /** Whether it holds credentials that their issuer may not give out again. Then only the person ends it. */
  holdsIssued?(request: Request): boolean;
  /** What the site gets in place of `denied` when the person refuses. It must not depend on what the wallet holds. */
  refusedWith?(request: Request): Promise<Outcome<Result> | undefined> | Outcome<Result> | undefined;
  /** Runs at most once, after the person has refused. Nobody waits for it. */
  afterRefusal?(request: Request, context: Asking & Waiting): Promise<void>;
}

export type AnyRequestKind = RequestKind<unknown, unknown, unknown, unknown>;

export function defineKind<Request, View, Choice, Result>(
  kind: RequestKind<Request, View, Choice, Result>,
): RequestKind<Request, View, Choice, Result> {
  return kind;
}

/** A site's own words on why it asks. */
export const reasonSchema = v.optional(v.string());
