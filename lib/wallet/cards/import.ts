import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Attachments } from '../../credentials/credential.ts';
import { decodeCredential } from '../../formats/table.ts';
import type { DerivedIdentity } from '../identities/site-identity.ts';
import { identities } from '../identities/stored.ts';
import { type Failure, type Outcome, outcomeOf } from '../requests/outcome.ts';
import { bindingOf } from './binding.ts';
import { dressed } from './dress.ts';
import { contentOf, type FileOrPaste } from './file-or-paste.ts';
import { freshNetwork } from './fresh-network.ts';
import { typeIndex } from './indexes.ts';
import {
  foreignSubject,
  holderElsewhere,
  type IncomingCard,
  type IncomingView,
  type IntakeContext,
  incomingViews,
  ownKeyFinder,
  saveIncoming,
  verifyOne,
} from './intake.ts';
import { readImport } from './read-import.ts';
import { cardIdOf, credentials } from './stored.ts';

/** How many credentials, and how many problems, a preview spells out. */
const LISTED = 20;

interface Place {
  /** None for a paste. */
  fileName?: string | undefined;
  /** Which credential in it, from 1. None where the whole is at fault, or holds only one. */
  position?: number | undefined;
}

export interface ImportProblem extends Place {
  /** What the credential claims to be, where it can be decoded. */
  types?: string[] | undefined;
  failure: Failure;
}

export interface ImportPreview {
  /** All that can be saved. */
  ids: string[];
  alreadySaved: number;
  /** The first of `ids`. */
  items: IncomingView[];
  problemCount: number;
  problems: ImportProblem[];
}

interface Found {
  /** Each credential once, with the first place where it was found. */
  places: Map<string, Place>;
  /** By card. */
  originals: Map<string, Attachments>;
  problems: ImportProblem[];
  context: IntakeContext;
}

async function readAll(inputs: readonly FileOrPaste[], context: IntakeContext): Promise<Found> {
  const imported: DerivedIdentity[] = [];
  const found: Found = { places: new Map(), originals: new Map(), problems: [], context: { ...context, imported } };
  const ids = new Set<string>();
  for (const input of inputs) {
    const fileName = 'fileName' in input ? input.fileName : undefined;
    const read = await outcomeOf(() => readImport(contentOf(input), context.wallet.now()));
    if ('failure' in read) {
      found.problems.push({ fileName, failure: read.failure });
      continue;
    }
    const { tokens, identities: theirs, original } = read.result;
    imported.push(...theirs);
    for (const [index, token] of tokens.entries()) {
      // One credential may be laid out in two ways, as in a picture and in the file beside it.
      const id = cardIdOf(token);
      if (original) found.originals.set(id, { ...original, ...found.originals.get(id) });
      if (!ids.has(id)) found.places.set(token, { fileName, position: tokens.length > 1 ? index + 1 : undefined });
      ids.add(id);
    }
  }
  return found;
}

/** In batches, since each may take the network. */
async function judge(tokens: readonly string[], context: IntakeContext): Promise<Map<string, Outcome<IncomingCard>>> {
  const { wallet, records } = context;
  const ownKeyOf = ownKeyFinder(context);
  const network = freshNetwork(await wallet.network.forWallet());
  const held = (await records.all(identities)).map(({ value }) => value);
  const known = [...held, ...(context.imported ?? []).map(({ identity }) => identity)];
  const judgeOne = async (token: string): Promise<IncomingCard> => {
    const verified = await verifyOne(token, network);
    const credential = decodeCredential(token);
    const isForeign = bindingOf(credential, known) === 'foreign' && !(await ownKeyOf(credential));
    if (isForeign && !holderElsewhere(credential, context)) throw foreignSubject();
    return verified;
  };
  const outcomes = new Map<string, Outcome<IncomingCard>>();
  for (let start = 0; start < tokens.length; start += LIMITS.credentialsPerCall) {
    const batch = tokens.slice(start, start + LIMITS.credentialsPerCall);
    const judged = batch.map(async (token) => [token, await outcomeOf(() => judgeOne(token))] as const);
    for (const [token, outcome] of await Promise.all(judged)) outcomes.set(token, outcome);
  }
  return outcomes;
}

/** What the files and pastes hold, and all that is wrong with them. It changes nothing. */
export async function previewImport(inputs: readonly FileOrPaste[], own: IntakeContext): Promise<ImportPreview> {
  const { places, problems, context } = await readAll(inputs, own);
  const sound: IncomingCard[] = [];
  for (const [token, outcome] of await judge([...places.keys()], context)) {
    if ('result' in outcome) {
      sound.push(outcome.result);
      continue;
    }
    const decoded = await outcomeOf(() => decodeCredential(token).types);
    const types = 'result' in decoded ? decoded.result : undefined;
    problems.push({ ...places.get(token), types, failure: outcome.failure });
  }
  const ids = sound.map(({ token }) => cardIdOf(token));
  const heldIds = new Set((await context.records.rows(credentials, typeIndex)).map(({ name }) => name));
  return {
    ids,
    alreadySaved: ids.filter((id) => heldIds.has(id)).length,
    items: await incomingViews(
      await dressed(sound.slice(0, LISTED), await context.wallet.network.forWallet()),
      context,
    ),
    problemCount: problems.length,
    problems: problems.slice(0, LISTED),
  };
}

/** Saves the credentials that a preview named, all or none. They are verified again: a screen's word is not enough. */
export async function importCredentials(
  inputs: readonly FileOrPaste[],
  ids: readonly string[],
  own: IntakeContext,
): Promise<void> {
  const { places, originals, context } = await readAll(inputs, own);
  const wanted = new Set(ids);
  const tokens = [...places.keys()].filter((token) => wanted.has(cardIdOf(token)));
  if (tokens.length !== wanted.size) throw new Web5Error('invalidRequest', 'The input has changed since its preview');
  const verified = [...(await judge(tokens, context)).values()].map((outcome) => {
    if ('failure' in outcome) {
      throw new Web5Error(outcome.failure.code, outcome.failure.message, { reason: outcome.failure.reason });
    }
    const card = outcome.result;
    const original = originals.get(cardIdOf(card.token));
    return original ? { ...card, attachments: { ...card.attachments, ...original } } : card;
  });
  const cards = await dressed(verified, await context.wallet.network.forWallet());
  await context.records.commit(await saveIncoming(cards, context));
}
