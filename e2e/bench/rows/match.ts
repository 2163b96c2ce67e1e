import { createDid } from '../../../lib/api/index.ts';
import { type Contender, compare } from '../compare.ts';
import type { Works } from '../page/library.ts';
import type { Stage } from '../stage.ts';
import { duration, type Line, linear, ratioAtMost, times } from '../table.ts';
import { issueCredentials, wantedAmong } from '../workload.ts';

const PEERS = ['@web5/credentials', '@sphereon/pex'] as const;

export async function match(stage: Stage): Promise<Line[]> {
  const tokens = await issueCredentials(10_000, (await createDid({ method: 'jwk' })).uri);
  const peers = stage.withPeers ? PEERS : [];
  const contenders: Record<string, Contender> = {};
  const enter = async (name: keyof Works['match'], size: number, once = false): Promise<void> => {
    const contender = await stage.inPage('match', name, tokens.slice(0, size), wantedAmong(size));
    contenders[`${name} ${size}`] = { ...contender, once };
  };
  for (const size of [100, 1000, 10_000]) {
    for (const name of ['lanyard', 'jose', 'atob'] as const) await enter(name, size);
  }
  // At 1,000 each of them takes a minute.
  for (const name of peers) await enter(name, 100, true);
  const ms = await compare(contenders, { warmUp: 5, timed: 31 });

  const line = (work: string, size: number): Line => {
    const [own, floor, bare] = [ms(`lanyard ${size}`), ms(`jose ${size}`), ms(`atob ${size}`)];
    const beside = [
      `floor ${duration(floor)}`,
      `bare \`atob\` ${duration(bare)} (${times(own / bare)})`,
      ...(size > 100 ? [] : peers).map((name) => `${name} ${duration(ms(`${name} ${size}`))}`),
    ];
    return { work, lanyard: duration(own), beside };
  };
  return [
    line('Match 3 descriptors against 100 credentials', 100),
    { ...line('The same, 1,000', 1000), target: ratioAtMost(2, ms('lanyard 1000') / ms('jose 1000'), 'the floor') },
    { ...line('The same, 10,000', 10_000), target: linear(ms('lanyard 1000'), ms('lanyard 10000')) },
  ];
}
