import { malformed } from '../../common/errors.ts';
import type { Baked } from './baked.ts';

// Open Badges 3.0, section 5.3.2. The markup is only searched, in one pass: no entity is expanded and nothing is run.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const CDATA = '<![CDATA[';

function withoutEntities(text: string): string {
  return text.replace(/&(?:(lt|gt|amp|quot|apos)|#(x[\da-fA-F]{1,6}|\d{1,7}));/g, (_, name?: string, code = '') =>
    name ? (ENTITIES[name] ?? '') : String.fromCodePoint(Math.min(Number(`0${code}`), 0x10ffff)),
  );
}

function endOf(closing: string, svg: string, from: number): number {
  const index = svg.indexOf(closing, from);
  if (index < 0) throw malformed('The picture is cut short or damaged');
  return index;
}

function contentFrom(svg: string, start: number): string {
  let content = '';
  for (let index = start; ; ) {
    const tag = endOf('<', svg, index);
    content += withoutEntities(svg.slice(index, tag));
    const isComment = svg.startsWith('<!--', tag);
    if (!isComment && !svg.startsWith(CDATA, tag)) return content;
    const end = endOf(isComment ? '-->' : ']]>', svg, tag);
    if (!isComment) content += svg.slice(tag + CDATA.length, end);
    index = end + 3;
  }
}

/** A JWT is in the attribute `verify`, and JSON is the content. `start` is just after the element's name. */
function badgeAt(svg: string, start: number): string {
  const attribute = /\s+([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
  let [index, verify] = [start, ''];
  attribute.lastIndex = start;
  for (let match = attribute.exec(svg); match; match = attribute.exec(svg)) {
    if (match[1] === 'verify') verify = withoutEntities(match[2] ?? match[3] ?? '');
    index = attribute.lastIndex;
  }
  const end = endOf('>', svg, index);
  return (svg[end - 1] === '/' ? '' : contentFrom(svg, end + 1).trim()) || verify;
}

export function unbakeSvg(svg: string): Baked | undefined {
  // A tool that saves the picture again may rename the prefix, or declare the namespace in its place.
  const opening =
    /<!--|<!\[CDATA\[|<(?:[\w.-]{1,40}:|(?=credential\s[^<>]*purl\.imsglobal\.org))(credential|assertion)(?=[\s/>])/g;
  let oldAt: number | undefined;
  for (let match = opening.exec(svg); match; match = opening.exec(svg)) {
    const [text, name] = match;
    if (name === 'credential') return { text: badgeAt(svg, opening.lastIndex), isOld: false };
    if (name) oldAt ??= opening.lastIndex;
    else opening.lastIndex = endOf(text === CDATA ? ']]>' : '-->', svg, opening.lastIndex);
  }
  return oldAt === undefined ? undefined : { text: badgeAt(svg, oldAt), isOld: true };
}
