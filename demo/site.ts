import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { Web5Error } from 'lanyard-wallet';
import * as v from 'valibot';
import type { Handler } from './serve.ts';

/** A request that the site turns down, with words for the visitor. */
export class Refusal extends Error {}

const CHALLENGE_LIFETIME_MS = 15 * 60_000;

/** Each challenge is good once, and may stand for something that the server keeps. A site with accounts would keep it in the visitor's session. */
export class Challenges<Kept = void> {
  readonly #open = new Map<string, Kept>();

  issue(kept: Kept): string {
    const challenge = randomUUID();
    this.#open.set(challenge, kept);
    setTimeout(() => this.#open.delete(challenge), CHALLENGE_LIFETIME_MS).unref();
    return challenge;
  }

  /** Call this before verifying, so that two copies of one answer cannot both pass. */
  spend(challenge: string): Kept {
    const kept = this.#open.get(challenge) as Kept;
    if (!this.#open.delete(challenge)) throw new Refusal('The challenge is unknown, or has been used');
    return kept;
  }
}

export async function readBody<Schema extends v.GenericSchema>(
  request: Request,
  schema: Schema,
): Promise<v.InferOutput<Schema>> {
  const body = v.safeParse(schema, await request.json().catch(() => undefined));
  if (!body.success) throw new Refusal(`The request lacks a valid ${v.getDotPath(body.issues[0]) ?? 'JSON body'}`);
  return body.output;
}

const MEDIA_TYPES: Record<string, string> = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

/** A file of demo/public. */
function file(name: string, wrap = (content: string): string => content): Handler {
  const headers = {
    'content-type': `${MEDIA_TYPES[path.extname(name)]}; charset=utf-8`,
    'content-security-policy': "default-src 'self'; img-src data:",
  };
  const address = new URL(`public/${name}`, import.meta.url);
  return async () => new Response(wrap(await readFile(address, 'utf8')), { headers });
}

interface Page {
  /** Of its two files: the body's markup, and its script. */
  name: string;
  title: string;
  look: 'club' | 'shop';
}

/** The routes of a page and its script. */
export function page(pathname: string, { name, title, look }: Page): Record<string, Handler> {
  const asDocument = (body: string): string => `<!doctype html>
<html lang="en" class="${look}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/style.css">
<script type="module" src="/${name}.js"></script>
${body}</html>`;
  return { [`GET ${pathname}`]: file(`${name}.html`, asDocument), [`GET /${name}.js`]: file(`${name}.js`) };
}

/** Routes by method and path, such as `POST /join`. */
export function site(routes: Record<string, Handler>): Handler {
  const all: Record<string, Handler> = {
    'GET /style.css': file('style.css'),
    'GET /page.js': file('page.js'),
    ...routes,
  };
  return async (request) => {
    const route = all[`${request.method} ${new URL(request.url).pathname}`];
    try {
      return route ? await route(request) : Response.json({ error: 'There is no such page' }, { status: 404 });
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof Web5Error)) throw error;
      return Response.json({ error: error.message }, { status: 400 });
    }
  };
}
