import { useEffect, useRef, useState } from 'react';
import { Serial } from '../../lib/common/serial.ts';
import type { CallName, InputOf, OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import { call, onChange } from '../../lib/protocol/screen-client.ts';
import { toError } from '../kit/use-action.ts';
import { findAskedAhead } from './ask-ahead.ts';

export interface Query<Data> {
  /** Undefined until the first answer. It stays the same object for as long as the answer is the same. */
  data?: Data | undefined;
  error?: Error | undefined;
  reload: () => void;
}

/**
 * The background's answer to a call, asked for again when the input or one of `topics` changes. The last answer stays
 * until the next arrives: give the component a `key` where it must never be shown for another input.
 */
export function useQuery<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  topics: string[],
): Query<OutputOf<Name>> {
  const inputJson = JSON.stringify(input);
  const [state, setState] = useState<Omit<Query<OutputOf<Name>>, 'reload'>>({
    data: findAskedAhead(name, inputJson)?.data,
  });
  const reload = useRef<() => void>(undefined);
  // One call at a time: of a burst of changes, keystrokes or scrolls, only the first and the last reach the background.
  const [turns] = useState(() => new Serial());
  const topicList = topics.join();
  useEffect(() => {
    let latest = 0;
    const ask = async (turn: number): Promise<void> => {
      if (turn !== latest) return;
      const ahead = findAskedAhead(name, inputJson);
      ahead?.forget();
      try {
        const data = await (ahead?.answer ?? call(name, JSON.parse(inputJson)));
        if (turn !== latest) return;
        setState((old) => (old.data && JSON.stringify(old.data) === JSON.stringify(data) ? old : { data }));
      } catch (thrown) {
        if (turn === latest) setState({ error: toError(thrown) });
      }
    };
    const load = (): void => {
      const turn = ++latest;
      turns.run(() => ask(turn));
    };
    reload.current = load;
    load();
    const stop = onChange(topicList.split(','), load);
    return () => {
      latest++;
      stop();
    };
  }, [name, inputJson, topicList, turns]);
  return { ...state, reload: () => reload.current?.() };
}
