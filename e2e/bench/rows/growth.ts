import { randomBytes } from 'node:crypto';
import { createDid } from '../../../lib/api/index.ts';
import { toMethodContext } from '../../../lib/api/network.ts';
import { generatePrivateKey } from '../../../lib/crypto/curves.ts';
import { DidResolver } from '../../../lib/dids/resolver.ts';
import { issueSdJwtVc } from '../../../lib/formats/sd-jwt/issue.ts';
import { verifyForKeeping } from '../../../lib/formats/verify.ts';
import { claimViewsOf } from '../../../lib/wallet/cards/claims.ts';
import { readImport } from '../../../lib/wallet/cards/read-import.ts';
import { chunk, png, svg } from '../../peers/baking.ts';
import { ACHIEVEMENTS, createRegistrar } from '../../peers/diploma.ts';
import { createMdocIssuer } from '../../peers/mdoc-issuer.ts';
import { type Contender, compare } from '../compare.ts';
import { duration, type Line, linear, times } from '../table.ts';

// In Node: what Add does with a file, at a usual size, at ten times that, and at ten times that again.

const MARK = 'claim ';
const numbered = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));
const claimsFor = (count: number): Record<string, string> =>
  Object.fromEntries(numbered(count, (index) => [`name${index}`, MARK + index]));

/** A file, and how many marked claims it holds. */
type Sized = (factor: number) => Promise<[file: Uint8Array, claims: number]>;

async function filesToGrow(): Promise<Record<string, Sized>> {
  const [office, college, issuer] = [createMdocIssuer(), await createRegistrar(), await createDid({ method: 'jwk' })];
  const diplomaOf = async (skills: number): Promise<string> => {
    const [skill] = ACHIEVEMENTS.degree.alignment;
    const alignment = numbered(skills, (index) => ({ ...skill, targetName: MARK + index }));
    return JSON.stringify(
      await college.issue('mailto:a@college.example', { achievement: { ...ACHIEVEMENTS.degree, alignment } }),
    );
  };
  const diploma = await diplomaOf(1);
  return {
    async 'an mdoc of 20 elements and a portrait of 10 KB'(factor) {
      const nameSpaces = {
        card: { ...claimsFor(20 * factor), portrait: new Uint8Array(randomBytes(10_000 * factor)) },
      };
      return [Buffer.from(await office.issue(generatePrivateKey('P-256'), { nameSpaces })), 20 * factor];
    },
    async 'an SD-JWT of 20 disclosures'(factor) {
      const token = await issueSdJwtVc({
        issuer: issuer.uri,
        signer: await issuer.getSigner(),
        vct: 'Card',
        claims: claimsFor(20 * factor),
      });
      return [Buffer.from(token), 20 * factor];
    },
    'a JSON-LD badge with 5 skills': async (factor) => [Buffer.from(await diplomaOf(5 * factor)), 5 * factor],
    async 'a baked PNG of 64 KiB'(factor) {
      const pixels = numbered(8 * factor, () => chunk('IDAT', randomBytes(8192)));
      return [png([...pixels, chunk('iTXt', 'openbadgecredential\0\0\0\0\0', diploma)]), 1];
    },
    async 'a baked SVG of 64 KiB'(factor) {
      const shapes = '<!-- A line. --><path d="M0 0 8 8" stroke="#000" opacity=".5"/>\n'.repeat(1024 * factor);
      return [svg(`${shapes}<openbadges:credential><![CDATA[${diploma}]]></openbadges:credential>`), 1];
    },
  };
}

/** In the processor's time, which other work on the machine disturbs less than it does the clock's. */
function adding([file, claims]: Awaited<ReturnType<Sized>>): Contender {
  const network = toMethodContext({});
  const context = { ...network, resolver: new DidResolver(network), trustedCertificates: [] };
  return {
    expected: claims,
    async run() {
      const start = process.cpuUsage();
      const [token = ''] = (await readImport(file, Date.now())).tokens;
      const shown = claimViewsOf((await verifyForKeeping(token, context)).credential);
      const { user, system } = process.cpuUsage(start);
      return { ms: (user + system) / 1000, answer: shown.filter(({ value }) => String(value).startsWith(MARK)).length };
    },
  };
}

export async function growth(): Promise<Line[]> {
  const lines: Line[] = [];
  for (const [name, sized] of Object.entries(await filesToGrow())) {
    const contenders = {
      usual: adding(await sized(1)),
      ten: adding(await sized(10)),
      hundred: adding(await sized(100)),
    };
    const ms = await compare(contenders, { warmUp: 2, timed: 7 });
    lines.push({
      work: `Read, verify and lay out ${name}, in Node`,
      lanyard: duration(ms('usual')),
      beside: [
        `ten times the size ${duration(ms('ten'))} (${times(ms('ten') / ms('usual'))})`,
        `a hundred times ${duration(ms('hundred'))}`,
      ],
      target: linear(ms('ten'), ms('hundred')),
    });
  }
  return lines;
}
