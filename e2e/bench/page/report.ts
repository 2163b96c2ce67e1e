// The prompt reports to the benchmark's own server. A driver that kept asking would slow what is being timed.

export const REPORTS_HOST = 'reports.example';

export interface Drawn {
  /** By the clock that all pages share. */
  at: number;
  /** What the prompt says will be sent. */
  says: string;
}

export function report(drawn: Drawn): Promise<unknown> {
  return fetch(`https://${REPORTS_HOST}/`, { method: 'POST', mode: 'no-cors', body: JSON.stringify(drawn) });
}
