export interface Sample {
  ms: number;
  answer: unknown;
}

/** Only `work` is timed. `answerOf` puts its result in the form in which all contenders are compared. */
export async function sample<Result>(
  work: () => Result | Promise<Result>,
  answerOf: (result: Result) => unknown = (result) => result,
): Promise<Sample> {
  const start = performance.now();
  const result = await work();
  const ms = performance.now() - start;
  return { ms, answer: answerOf(result) };
}
