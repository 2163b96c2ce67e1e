import type { CallName, InputOf, OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import { call, onAnyChange } from '../../lib/protocol/screen-client.ts';

interface Asked<Data> {
  answer: Promise<Data>;
  /** Once it has come. */
  data?: Data;
  forget(): void;
}

const askedAhead = new Map<string, Asked<unknown>>();

/**
 * Makes a call before the component that needs it exists, so that the component's first drawing has the answer.
 * Any change in the wallet voids it.
 */
export async function askAhead<Name extends CallName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  const key = name + JSON.stringify(input);
  const forget = (): void => {
    askedAhead.delete(key);
    stopListening();
  };
  const stopListening = onAnyChange(forget);
  const asked: Asked<OutputOf<Name>> = { answer: call(name, input), forget };
  askedAhead.set(key, asked);
  asked.answer.catch(forget);
  asked.data = await asked.answer;
  return asked.data;
}

export function findAskedAhead<Name extends CallName>(
  name: Name,
  inputJson: string,
): Asked<OutputOf<Name>> | undefined {
  return askedAhead.get(name + inputJson) as Asked<OutputOf<Name>> | undefined;
}
