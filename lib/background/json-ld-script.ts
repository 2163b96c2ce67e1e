import { loadProcessorWith, type ProcessorModule } from '../formats/json-ld/load-processor.ts';

const SCRIPT = '/json-ld.js';

const scope = globalThis as typeof globalThis & { importScripts?(url: string): void; jsonLdModule?: ProcessorModule };

function runScript(): Promise<unknown> | undefined {
  if (scope.importScripts) return void scope.importScripts(SCRIPT);
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement('script'), { src: SCRIPT, onload, onerror }));
  });
}

/** Keeps JSON-LD processing out of the script that every cold start must parse. */
export function loadJsonLdAtNeed(): void {
  // A service worker may later import only the scripts that it imported while it was being installed.
  if (scope.importScripts) addEventListener('install', runScript);
  let running: ReturnType<typeof runScript>;
  loadProcessorWith(async () => {
    if (!scope.jsonLdModule) {
      running ??= runScript()?.finally(() => {
        running = undefined;
      });
      await running;
    }
    if (!scope.jsonLdModule) throw new Error('The JSON-LD script did not run');
    return scope.jsonLdModule;
  });
}
