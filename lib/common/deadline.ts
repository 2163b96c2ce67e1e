import { Web5Error } from './errors.ts';

export function overdue(): Web5Error {
  return new Web5Error('unavailable', 'The wallet did not finish this in the time that it allows', {
    reason: 'overdue',
  });
}

/** Rejects once `ms` have passed. Nothing can stop the work itself, so it must heed `expired` before an effect. */
export async function within<Result>(ms: number, work: (expired: AbortSignal) => Promise<Result>): Promise<Result> {
  const expiry = new AbortController();
  const expired = new Promise<never>((_, reject) => {
    expiry.signal.addEventListener('abort', () => reject(expiry.signal.reason));
  });
  const timer = setTimeout(() => expiry.abort(overdue()), ms);
  try {
    return await Promise.race([work(expiry.signal), expired]);
  } finally {
    clearTimeout(timer);
  }
}
