import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { readCredentialInput } from '../../formats/input.ts';
import { decodeCredential } from '../../formats/table.ts';
import { identities } from '../identities/stored.ts';
import { type Failure, type Outcome, outcomeOf } from '../requests/outcome.ts';
import { bindingOf } from './binding.ts';
import { dressed } from './dress.ts';
import { contentOf, type FileOrPaste } from './file-or-paste.ts';
import { freshNetwork } from './fresh-network.ts';
import { typeIndex } from './indexes.ts';
import {
  foreignSubject,
  type IncomingCard,
  type IncomingView,
  type IntakeContext,
  incomingViews,
  ownKeyFinder,
  saveIncoming,
  verifyOne,
} from './intake.ts';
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

/** Each token once, with the first place where it was found. */
async function readAll(
  inputs: readonly FileOrPaste[],
): Promise<{ places: Map<string, Place>; problems: ImportProblem[] }> {
  const places = new Map<string, Place>();
  const problems: ImportProblem[] = [];
  for (const input of inputs) {
    const fileName = 'fileName' in input ? input.fileName : undefined;
    const read = await outcomeOf(() => readCredentialInput(contentOf(input)));
    if ('failure' in read) problems.push({ fileName, failure: read.failure });
    const tokens = 'result' in read ? read.result : [];
    for (const [index, token] of tokens.entries()) {
      if (!places.has(token)) places.set(token, { fileName, position: tokens.length > 1 ? index + 1 : undefined });
    }
  }
  return { places, problems };
}

/** In batches, since each may take the network. */
async function judge(tokens: readonly string[], context: IntakeContext): Promise<Map<string, Outcome<IncomingCard>>> {
  const { wallet, records } = context;
  const ownKeyOf = ownKeyFinder(context);
  const network = freshNetwork(await wallet.network.forWallet());
  const known = (await records.all(identities)).map(({ value }) => value);
  const judgeOne = async (token: string): Promise<IncomingCard> => {
    const verified = await verifyOne(token, network);
    const credential = decodeCredential(token);
    if (bindingOf(credential, known) === 'foreign' && !(await ownKeyOf(credential))) throw foreignSubject();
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
export async function previewImport(inputs: readonly FileOrPaste[], context: IntakeContext): Promise<ImportPreview> {
  const { places, problems } = await readAll(inputs);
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
  context: IntakeContext,
): Promise<void> {
  const wanted = new Set(ids);
  const tokens = [...(await readAll(inputs)).places.keys()].filter((token) => wanted.has(cardIdOf(token)));
  if (tokens.length !== wanted.size) throw new Web5Error('invalidRequest', 'The input has changed since its preview');
  const verified = [...(await judge(tokens, context)).values()].map((outcome) => {
    if ('result' in outcome) return outcome.result;
    throw new Web5Error(outcome.failure.code, outcome.failure.message, { reason: outcome.failure.reason });
  });
  const cards = await dressed(verified, await context.wallet.network.forWallet());
  await context.records.commit(await saveIncoming(cards, context));
}
