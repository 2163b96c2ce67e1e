import { Web5Error } from '../../common/errors.ts';
import type { FindContext } from './processor/contexts.ts';
import type { Processor } from './processor/processor.ts';

// The processor and its contexts are most of this format's weight. Decoding and matching need neither.

export type ProcessorModule = { Processor: typeof Processor };

let load = (): Promise<ProcessorModule> => import('./processor/processor.ts');

/** For a host that has no `import()`, such as a service worker. */
export function loadProcessorWith(loader: () => Promise<ProcessorModule>): void {
  load = loader;
}

/** A script of its own has its own copy of the error's class. */
function rethrowAsOwn(error: unknown): never {
  if (error instanceof Web5Error || !(error instanceof Error) || error.name !== 'Web5Error') throw error;
  const { code, message, reason } = error as Web5Error;
  throw new Web5Error(code, message, { reason });
}

export type UseProcessor = <Result>(work: (processor: Processor) => Promise<Result>) => Promise<Result>;

/** One processor, which is loaded at its first use. */
export function processorFor(find: FindContext): UseProcessor {
  let made: Promise<Processor> | undefined;
  return (work) => {
    made ??= load().then(({ Processor }) => new Processor(find));
    return made.then(work).catch(rethrowAsOwn);
  };
}
