import { quote, Web5Error } from '../../common/errors.ts';
import type { Http } from '../../http/guarded-fetch.ts';
import { clientDemand } from './client.ts';
import { type OfferedCredential, readConfiguration, unsupported } from './configuration.ts';
import { chooseEncryption, type Encryption } from './encryption.ts';
import { isSameIdentifier } from './lenient.ts';
import { fetchIssuerMetadata, fetchServerMetadata, type IssuerMetadata, type ServerMetadata } from './metadata.ts';
import { type CredentialOffer, PRE_AUTHORIZED_GRANT, readOffer } from './offer.ts';

/** A code that the issuer sends by another way, for the person to type. */
export interface TransactionCodePrompt {
  inputMode: 'numeric' | 'text';
  length?: number | undefined;
  /** The issuer's own words. */
  description?: string | undefined;
}

export type Grant =
  | {
      type: 'preAuthorized';
      code: string;
      transactionCode?: TransactionCodePrompt | undefined;
      codeParameter?: 'tx_code' | 'user_pin';
    }
  | { type: 'authorizationCode'; issuerState?: string | undefined };

/** An offer with all that is needed to put it to the person and take it up. Plain JSON; `grant` is a secret. */
export interface Issuance {
  /** The URL that the metadata was found for. Show it with its path, since a host may give paths to anyone. */
  issuer: string;
  /** Never empty. Take out those that the person does not want. */
  credentials: OfferedCredential[];
  /** Offered too, but beyond this wallet. */
  skipped: { configurationId: string; reason: string | undefined; message: string }[];
  grant: Grant;
  server: ServerMetadata;
  /** The issuer names its authorization servers, so a request to one must name the issuer. */
  sharedServer: boolean;
  endpoints: { credential: string; nonce?: string | undefined; deferred?: string | undefined };
  encryption: Encryption;
}

/** Each costs up to four requests before the person has agreed to anything. */
const MAX_SERVERS_TRIED = 3;

/** The pre-authorized grant where there is one, since it needs no sign-in. */
function chooseGrant({ grants }: CredentialOffer): { grant: Grant; namedServer: string | undefined } {
  const preAuthorized = grants?.[PRE_AUTHORIZED_GRANT];
  const code = preAuthorized?.['pre-authorized_code'];
  if (!preAuthorized || !code) {
    const { issuer_state: issuerState, authorization_server: namedServer } = grants?.authorization_code ?? {};
    return { grant: { type: 'authorizationCode', issuerState }, namedServer };
  }
  const { tx_code: prompt, user_pin_required: needsPin, authorization_server: namedServer } = preAuthorized;
  const grant: Grant = { type: 'preAuthorized', code };
  if (prompt) {
    const { input_mode: inputMode, length, description } = prompt;
    grant.transactionCode = { inputMode, length: length || undefined, description };
  } else if (needsPin) {
    grant.transactionCode = { inputMode: 'text' };
    grant.codeParameter = 'user_pin';
  }
  return { grant, namedServer };
}

function assertServes(server: ServerMetadata, grant: Grant): void {
  // Without PKCE, whoever sees the address that the browser comes back to could collect the credential.
  const takesPkce = server.code_challenge_methods_supported?.includes('S256') ?? true;
  if (grant.type === 'authorizationCode' && !(server.authorization_endpoint && takesPkce)) {
    throw unsupported('unsupportedGrant', 'The offer has no pre-authorized code, and the issuer no sign-in with PKCE');
  }
  // The other demands are only shown: servers that take public clients often list the methods of the rest alone.
  if (clientDemand(server, grant) === 'attestation') {
    throw unsupported('walletAttestation', 'The issuer requires a wallet attestation, which this wallet does not have');
  }
}

/** Many servers that take a pre-authorized code do not list the grant, so the list only chooses among several. */
async function chooseServer(
  candidates: string[],
  grant: Grant,
  metadata: IssuerMetadata,
  http: Http,
): Promise<ServerMetadata> {
  const grantType = grant.type === 'preAuthorized' ? PRE_AUTHORIZED_GRANT : 'authorization_code';
  const usable: ServerMetadata[] = [];
  const failures: Web5Error[] = [];
  for (const candidate of candidates.slice(0, MAX_SERVERS_TRIED)) {
    try {
      const server = await fetchServerMetadata(candidate, metadata, http);
      assertServes(server, grant);
      if (server.grant_types_supported?.includes(grantType)) return server;
      usable.push(server);
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      failures.push(error);
    }
  }
  // The code must not go to a server that says it takes none, because the right one is out of reach.
  const fallback = usable.find((server) => !server.grant_types_supported) ?? failures[0] ?? usable[0];
  if (!fallback || fallback instanceof Web5Error) throw fallback;
  return fallback;
}

function whereToCollect(metadata: IssuerMetadata): Pick<Issuance, 'endpoints' | 'encryption'> {
  return {
    encryption: chooseEncryption(metadata),
    endpoints: {
      credential: metadata.credential_endpoint,
      nonce: metadata.nonce_endpoint,
      deferred: metadata.deferred_credential_endpoint,
    },
  };
}

/** For a session that is taken up months later, when the issuer may have other addresses and keys. */
export async function rediscover(issuer: string, http: Http): Promise<Pick<Issuance, 'endpoints' | 'encryption'>> {
  return whereToCollect(await fetchIssuerMetadata(issuer, http));
}

/**
 * The first step: reads an offer (anything that `parseOffer` takes) and the metadata behind it. It redeems nothing
 * and sends nothing about the person: `locales`, best first, only choose among the names that come back.
 */
export async function prepareIssuance(
  input: unknown,
  { http, locales = [] }: { http: Http; locales?: readonly string[] },
): Promise<Issuance> {
  const offer = await readOffer(input, http);
  const metadata = await fetchIssuerMetadata(offer.credential_issuer, http);
  const issuer = metadata.credential_issuer;
  const credentials: OfferedCredential[] = [];
  const failures = new Map<string, Web5Error>();
  for (const id of offer.credential_configuration_ids) {
    try {
      credentials.push(readConfiguration(id, metadata, locales));
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      failures.set(id, error);
    }
  }
  if (credentials.length === 0) throw [...failures.values()][0];

  const { grant, namedServer } = chooseGrant(offer);
  const sharedServer = metadata.authorization_servers.length > 0;
  const servers = sharedServer ? metadata.authorization_servers : [issuer];
  // Anyone can write an offer. Only the issuer's own metadata says where codes may be sent.
  if (namedServer && ![...servers, issuer].some((server) => isSameIdentifier(server, namedServer))) {
    throw new Web5Error('invalidRequest', `The issuer does not use the authorization server ${quote(namedServer)}`, {
      reason: 'wrongIssuer',
    });
  }
  return {
    issuer,
    credentials,
    skipped: [...failures].map(([configurationId, { reason, message }]) => ({ configurationId, reason, message })),
    grant,
    ...whereToCollect(metadata),
    server: await chooseServer(namedServer ? [namedServer] : servers, grant, metadata, http),
    sharedServer,
  };
}
