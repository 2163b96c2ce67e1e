import { Web5Error } from '../../lib/common/errors.ts';

/** What the attempt gives, or undefined where it fails with a `Web5Error`. Any other error fails the test. */
export async function valueOrRefusal<Value>(attempt: () => Value | Promise<Value>): Promise<Value | undefined> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** As a property: whatever the attempt gives, `false` too, it holds unless that is an error of another kind. */
export async function isTyped(attempt: () => unknown): Promise<true> {
  await valueOrRefusal(attempt);
  return true;
}
