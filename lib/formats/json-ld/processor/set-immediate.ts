// The build puts this in place of the polyfill by which rdf-canonize yields. That one can run a string as code, which
// the stores' reviewers must then rule out.

const waiting: (() => void)[] = [];
// A timer would wait 4 ms each time.
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => waiting.shift()?.();

Object.assign(globalThis, {
  setImmediate(task: () => void): void {
    waiting.push(task);
    port2.postMessage(null);
  },
});
