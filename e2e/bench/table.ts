import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';

export interface Line {
  work: string;
  lanyard: string;
  /** The floor and the peers. */
  beside?: string[];
  target?: { text: string; isMet: boolean };
}

export const count = (number: number): string => number.toLocaleString('en');
export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

export function duration(ms: number): string {
  return ms >= 10_000 ? `${(ms / 1000).toFixed(0)} s` : `${count(Number(ms.toFixed(ms < 100 ? 1 : 0)))} ms`;
}

export function ratioAtMost(limit: number, ratio: number, of: string): Line['target'] {
  return { text: `${times(ratio)} ${of}; at most ${limit}×`, isMet: ratio <= limit };
}

/** Ten times the work may take half as long again for each item, since it outgrows the processor's caches. */
export function linear(smallMs: number, tenfoldMs: number): Line['target'] {
  return ratioAtMost(15, tenfoldMs / smallMs, 'the time for a tenth');
}

export function markdown(lines: readonly Line[]): string {
  const rows = lines.map(({ work, lanyard, beside = [], target }) => [
    work,
    lanyard,
    beside.join('; '),
    target?.text ?? '',
    target ? (target.isMet ? 'Yes' : '**No**') : '',
  ]);
  const head = ['Work', 'Lanyard', 'Beside it', 'Target', 'Met'];
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Ask before the run, whose own work would count as load. */
export function describeMachine(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const load = `a load average of ${loadavg()[0]?.toFixed(1)} at the start`;
  return `${type()}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${memory}, with ${load}`;
}
