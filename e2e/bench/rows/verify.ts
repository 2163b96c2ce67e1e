import { createDid, decodeCredential } from '../../../lib/api/index.ts';
import { type Contender, compare } from '../compare.ts';
import type { Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';
import { issueCredentials } from '../workload.ts';

const PEERS = ['@web5/credentials', 'did-jwt-vc'] as const;

export async function verify(stage: Stage): Promise<Line[]> {
  const sound = await issueCredentials(100, (await createDid({ method: 'jwk' })).uri, 1);
  const [first = '', second = ''] = sound;
  const { issuer } = decodeCredential({ credential: first });
  const peers = stage.withPeers ? PEERS : [];
  const enterAll = async (tokens: string[]): Promise<Record<string, Contender>> => {
    const verdicts = tokens.map((token) => sound.includes(token));
    const contenders: Record<string, Contender> = {};
    for (const name of ['lanyard', 'webCrypto', ...peers] as const) {
      contenders[name] = await stage.inPage('verify', name, { issuer, tokens }, verdicts);
    }
    return contenders;
  };

  // One that let everything through would agree on sound credentials too.
  const forged = first.slice(0, first.lastIndexOf('.')) + second.slice(second.lastIndexOf('.'));
  await compare(await enterAll([first, forged, second]), { warmUp: 1, timed: 0 });
  const ms = await compare(await enterAll(sound), { warmUp: 10, timed: 41 });
  return [
    {
      work: 'Verify 100 Ed25519 credentials of one did:key issuer',
      lanyard: duration(ms('lanyard')),
      beside: [`floor ${duration(ms('webCrypto'))}`, ...peers.map((name) => `${name} ${duration(ms(name))}`)],
      target: ratioAtMost(1.5, ms('lanyard') / ms('webCrypto'), 'the floor'),
    },
  ];
}
