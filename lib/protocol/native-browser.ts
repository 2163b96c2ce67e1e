// The build puts this in place of webextension-polyfill, whose types the code is written in. Every supported browser
// has promises of its own, and importing the polyfill makes Chromium set up each of its APIs at every start.

const scope = globalThis as { browser?: unknown; chrome?: unknown };

export default scope.browser ?? scope.chrome;
