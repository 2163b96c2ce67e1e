import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { Processor } from '../lib/formats/json-ld/processor/processor.ts';

// The background runs this at need. See lib/background/json-ld-script.ts.
export default defineUnlistedScript(() => {
  Object.assign(globalThis, { jsonLdModule: { Processor } });
});
