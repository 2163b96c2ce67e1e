const KiB = 1024;
const MiB = 1024 * KiB;

/** Apart, so that the scripts on every page carry this one alone. */
export const REQUEST_BYTES = 4 * MiB;

/** How many cards a prompt lists for one choice, until the person asks for more. */
export const ALTERNATIVES_AT_FIRST = 10;

/** The limits of the public contract. */
export const LIMITS = {
  requestBytes: REQUEST_BYTES,
  credentialBytes: 2 * MiB,
  /** The credentials of one request, which grow by a third when they are encoded once more. */
  presentationBytes: 8 * MiB,
  /** The file that a badge came in, which is kept with its card. */
  keptFileBytes: 8 * MiB,
  credentialsPerCall: 100,
  inputDescriptors: 100,
  jsonDepth: 64,
  didDocumentBytes: 256 * KiB,
  didLogBytes: 16 * MiB,
  statusListBytes: 16 * MiB,
  networkTimeoutMs: 10_000,
  resolutionsPerMinute: 120,
  /** For the wallet's own work on a call: once before the prompt, and once after each press. */
  callMs: 60_000,
  /** Room for a large import or restore, and under the five minutes that Chrome gives one event. */
  screenCallMs: 4 * 60_000,
  promptLifetimeMs: 10 * 60_000,
} as const;

/** For one JSON-LD credential or presentation. */
export const JSON_LD_LIMITS = {
  values: 10_000,
  proofs: 8,
  contexts: 32,
  /** Of all those that are not carried, together. */
  contextBytes: 256 * KiB,
  /** Room for the largest status list. */
  canonicalBytes: 24 * MiB,
  /** Under a proof that discloses selectively. */
  statements: 512,
} as const;

export function describeBytes(bytes: number): string {
  if (bytes % MiB === 0) return `${bytes / MiB} MiB`;
  return bytes % KiB === 0 ? `${bytes / KiB} KiB` : `${bytes} bytes`;
}
