import '../support/loopback-only.ts';
import { parseArgs } from 'node:util';
import { startNetwork } from '../support/network.ts';
import { footprint } from './rows/footprint.ts';
import { heap } from './rows/heap.ts';
import { badges, derive } from './rows/json-ld.ts';
import { list } from './rows/list.ts';
import { match } from './rows/match.ts';
import { mdoc } from './rows/mdoc.ts';
import { batch, prompt } from './rows/prompt.ts';
import { resolve } from './rows/resolve.ts';
import { save } from './rows/save.ts';
import { unlock } from './rows/unlock.ts';
import { verify } from './rows/verify.ts';
import { Stage } from './stage.ts';
import { describeMachine, type Line, markdown } from './table.ts';

const ROWS = Object.entries({
  match,
  verify,
  mdoc,
  badges,
  derive,
  resolve,
  footprint,
  prompt,
  batch,
  unlock,
  heap,
  list,
  save,
});

const { values, positionals } = parseArgs({ allowPositionals: true, options: { 'no-peers': { type: 'boolean' } } });
const chosen = ROWS.filter(([name]) => positionals.length === 0 || positionals.includes(name));
if (chosen.length < new Set(positionals).size) {
  console.error(`Usage: npm run bench -- [--no-peers] ${ROWS.map(([name]) => `[${name}]`).join(' ')}`);
  process.exit(2);
}

const machine = describeMachine();
const network = await startNetwork();
const stage = new Stage(network, !values['no-peers']);
const lines: Line[] = [];
try {
  for (const [name, measure] of chosen) {
    console.error(`Measuring ${name}…`);
    const measured = await measure(stage);
    for (const { work, lanyard } of measured) console.error(`  ${work}: ${lanyard}`);
    lines.push(...measured);
  }
} finally {
  // A row that fails does not take the figures before it along.
  console.log(`\n${markdown(lines)}\n\nHeadless Chromium ${stage.browserVersion} on ${machine}.`);
  await stage.close();
  await network.close();
}
