import type { Bytes } from '../common/bytes.ts';
import type { Clock } from '../common/clock.ts';
import type { JsonObject } from '../common/json.ts';
import type { Http } from '../http/guarded-fetch.ts';
import type { DidDocument, Service } from './document.ts';
import type { DocumentMetadata } from './resolution.ts';
import type { DidUrl } from './syntax.ts';

/** The servers that some methods go through, as base URLs. */
export interface DidServers {
  /** Pkarr relays or did:dht gateways. All are asked. */
  pkarrRelays?: readonly string[] | undefined;
  ionNode?: string | undefined;
  universalResolver?: string | undefined;
  /** Reaches these servers alone, so that trusting a local one does not open it to a URL that a DID names. */
  http?: Http | undefined;
}

/** The highest did:dht sequence number seen of each DID. A `Map` is one. */
interface SequenceNumbers {
  get(did: string): number | undefined | Promise<number | undefined>;
  set(did: string, sequence: number): unknown;
}

export function urlAt(server: string, path: string): string {
  return `${server.replace(/\/$/, '')}/${path}`;
}

export interface MethodContext {
  http: Http;
  now: Clock;
  servers: DidServers;
  /** For numbers that outlive the process. A resolver keeps its own in memory otherwise. */
  sequenceNumbers?: SequenceNumbers | undefined;
}

/** For requests to one of `servers`, and to nothing else. */
export function serverHttp({ http, servers }: MethodContext): Http {
  return servers.http ?? http;
}

export const VERSION_PARAMETERS = ['versionId', 'versionTime', 'versionNumber'] as const;
export type VersionQuery = Partial<Record<(typeof VERSION_PARAMETERS)[number], string>>;

export interface Resolved {
  /** As it was found: the resolver checks and normalises it. Null only for a deactivated DID. */
  document: DidDocument | JsonObject | null;
  /** `equivalentId` and `canonicalId` are believed, so a method gives only those that it has proven. */
  documentMetadata?: DocumentMetadata;
  /** With `proof`, where the method has `resolveFromProof`. */
  resolutionMetadata?: JsonObject;
  /** The file that held the document, for a hashlink to match. */
  source?: Bytes;
  /** Where the server allows less than the resolver's own five minutes. */
  freshnessMs?: number | undefined;
}

export interface DidMethod {
  usesNetwork(servers: DidServers): boolean;
  /** Whether `resolve` honours a `VersionQuery`. The resolver refuses one otherwise. */
  versioned?: boolean;
  /** Fails with a `ResolutionError`, or with the `Web5Error` of a lower layer. */
  resolve(did: DidUrl, context: MethodContext, version: VersionQuery): Promise<Resolved>;
  /** Resolves again, offline, from the untrusted `proof` of an earlier result. Fails as `resolve` does. */
  resolveFromProof?(did: DidUrl, proof: unknown, now: Clock, version: VersionQuery): Promise<Resolved>;
  /** The services that every DID of the method has, unless its document lists one with the same id. */
  implicitServices?(did: DidUrl): Service[];
}
