import { type Contender, compare } from '../compare.ts';
import type { Works } from '../page/library.ts';
import type { Stage } from '../stage.ts';
import { duration, type Line, linear, ratioAtMost } from '../table.ts';
import { writeLog } from '../workload.ts';

export async function resolve(stage: Stage): Promise<Line[]> {
  const { did, lines } = await writeLog(5000);
  const enter = (name: keyof Works['resolve'], length: number): Promise<Contender> => {
    const { versionId, state } = JSON.parse(lines[length - 1] ?? '');
    return stage.inPage('resolve', name, { did, log: lines.slice(0, length).join('') }, [versionId, state.service[0]]);
  };
  const ms = await compare(
    {
      short: await enter('lanyard', 500),
      long: await enter('lanyard', 5000),
      ...(stage.withPeers && { peer: await enter('didwebvh-ts', 500) }),
    },
    { warmUp: 2, timed: 11 },
  );
  return [
    {
      work: 'Resolve a did:webvh log of 500 entries',
      lanyard: duration(ms('short')),
      ...(stage.withPeers && {
        beside: [`didwebvh-ts ${duration(ms('peer'))}`],
        target: ratioAtMost(1, ms('short') / ms('peer'), 'the peer'),
      }),
    },
    { work: 'The same, 5,000', lanyard: duration(ms('long')), target: linear(ms('short'), ms('long')) },
  ];
}
