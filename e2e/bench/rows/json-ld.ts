import { createIssuer } from '../../peers/data-integrity.ts';
import { createRegistrar } from '../../peers/diploma.ts';
import { type Contender, compare } from '../compare.ts';
import type { Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';

const PEER = '@digitalbazaar/vc';

type Name = 'lanyard' | typeof PEER;

async function enterAll(stage: Stage, enter: (name: Name) => Promise<Contender>): Promise<Record<string, Contender>> {
  return { lanyard: await enter('lanyard'), ...(stage.withPeers && { [PEER]: await enter(PEER) }) };
}

function lineOf(stage: Stage, work: string, ms: (name: Name) => number, limit: number): Line {
  const line = { work, lanyard: duration(ms('lanyard')) };
  if (!stage.withPeers) return line;
  const target = ratioAtMost(limit, ms('lanyard') / ms(PEER), 'the peer');
  return { ...line, beside: [`${PEER} ${duration(ms(PEER))}`], target };
}

export async function badges(stage: Stage): Promise<Line[]> {
  const { did: issuer, issue } = await createRegistrar();
  const sound: string[] = [];
  while (sound.length < 100) sound.push(JSON.stringify(await issue(`mailto:${sound.length}@college.example`)));
  const verifying = (tokens: string[]): Promise<Record<string, Contender>> => {
    const verdicts = tokens.map((token) => sound.includes(token));
    return enterAll(stage, (name) => stage.inPage('badges', name, { issuer, tokens }, verdicts));
  };
  const [first = ''] = sound;
  await compare(await verifying([first, first.replace('Marine', 'Martian')]), { warmUp: 1, timed: 0 });
  const ms = await compare(await verifying(sound), { warmUp: 1, timed: 7 });
  return [lineOf(stage, 'Verify 100 Open Badges (eddsa-rdfc-2022)', ms, 1)];
}

export async function derive(stage: Stage): Promise<Line[]> {
  const claims = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`claim${index}`, `value ${index}`]));
  const token = JSON.stringify(await (await createIssuer('bbs-2023')).issue(claims));
  const input = { token, claim: 'claim7' };
  const contenders = await enterAll(stage, (name) => stage.inPage('disclose', name, input, { claim7: 'value 7' }));
  const ms = await compare(contenders, { warmUp: 2, timed: 15 });
  return [lineOf(stage, 'Derive a BBS proof for 1 of 20 claims', ms, 1.1)];
}
