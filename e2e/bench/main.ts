import '../support/loopback-only.ts';
import { parseArgs } from 'node:util';
import { startNetwork } from '../support/network.ts';
import { footprint } from './rows/footprint.ts';
import { growth } from './rows/growth.ts';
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
  growth,
  footprint,
  prompt,
  batch,
  unlock,
  heap,
  list,
  save,
});

const IN_NODE = ['mdoc', 'growth'];
const leftOut = (name: string): Line => ({
  work: `\`${name}\``,
  lanyard: "Needs no browser, and is in Chromium's run",
});

const BROWSERS = { chromium: 'Chromium', firefox: 'Firefox' };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'no-peers': { type: 'boolean' }, browser: { type: 'string', default: 'chromium' } },
});
const chosen = ROWS.filter(([name]) => positionals.length === 0 || positionals.includes(name));
if (chosen.length < new Set(positionals).size || !Object.hasOwn(BROWSERS, values.browser)) {
  const rows = ROWS.map(([name]) => `[${name}]`).join(' ');
  console.error(`Usage: npm run bench -- [--browser chromium|firefox] [--no-peers] ${rows}`);
  process.exit(2);
}

const machine = describeMachine();
const network = await startNetwork();
const stage = new Stage(values.browser, network, !values['no-peers']);
const lines: Line[] = [];
for (const [name, measure] of chosen) {
  console.error(`Measuring ${name}, ${process.uptime().toFixed(0)} s in…`);
  try {
    const measured = stage.browser === 'firefox' && IN_NODE.includes(name) ? [leftOut(name)] : await measure(stage);
    for (const { work, lanyard, target } of measured) console.error(`  ${work}: ${lanyard}`, target?.text ?? '');
    lines.push(...measured);
  } catch (error) {
    // A row that fails does not take the others along.
    console.error(error);
    lines.push({ work: `\`${name}\``, lanyard: '**Failed**' });
    process.exitCode = 1;
  }
}
const browser = stage.browserVersion && `Headless ${BROWSERS[stage.browser]} ${stage.browserVersion} and `;
console.log(`\n${markdown(lines)}\n\n${browser ?? ''}Node ${process.versions.node} on ${machine}.`);
await stage.close();
await network.close();
