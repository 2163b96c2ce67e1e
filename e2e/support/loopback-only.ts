// Peers call public gateways by default. No test may, so anything but loopback fails before it is sent.
const realFetch = globalThis.fetch;

globalThis.fetch = (input, init) => {
  const { hostname } = new URL(input instanceof Request ? input.url : input);
  return ['localhost', '127.0.0.1', '[::1]'].includes(hostname)
    ? realFetch(input, init)
    : Promise.reject(new Error(`A test tried to reach ${hostname}`));
};
