import { CALL_PORT } from './page-messages.ts';
import { PageServer } from './page-server.ts';

/** Calls as a bridge does. It gives `reply`, and `turn`, which resolves once the call has ended or any prompt moves. */
export function callFromPage({ wallet, queue }, origin, method, params, age = 0) {
  const moved = new Promise((resolve) => wallet.onChange((topic) => topic === 'requests' && resolve()));
  const message = { id: crypto.randomUUID(), method, params: JSON.stringify(params ?? null), age };
  const reply = new Promise((postMessage) =>
    new PageServer(wallet, queue).accept({
      name: CALL_PORT,
      sender: { tab: { id: 1 }, frameId: 0, origin },
      onDisconnect: { addListener() {} },
      onMessage: { addListener: (serve) => serve(message), removeListener() {} },
      postMessage,
    }),
  );
  return { reply, turn: Promise.race([moved, reply]) };
}
