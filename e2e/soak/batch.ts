import assert from 'node:assert/strict';
import { isUnsent } from '../../lib/wallet/cards/batch.ts';
import { instances } from '../../lib/wallet/cards/stored.ts';
import type { Network } from '../support/network.ts';
import { ageDefinition, type Issuer, mountIssuer } from '../support/openid.ts';
import type { Shared } from '../support/steps.ts';
import { SiteCall } from './site-call.ts';
import type { Subject } from './subject.ts';
import type { VaultCopy } from './vault-copy.ts';

export const BATCH_SIZE = 4;

const signedPartOf = (token: unknown): string => String(token).split('~')[0] ?? '';

/** An issuer of batches whose codes and refresh tokens work once, and a site that remembers each instance it is given. */
export class Batches {
  readonly #subject: Subject;
  readonly #issuer: Issuer;
  readonly #sent = new Set<string>();
  #lastAsked = '';

  constructor(subject: Subject, network: Network) {
    this.#subject = subject;
    this.#issuer = mountIssuer(network, { batchSize: BATCH_SIZE }, ({ method, url }) => {
      if (method === 'POST') this.#lastAsked = new URL(url).pathname;
      return undefined;
    });
  }

  /** The wallet has redeemed a code or a refresh token, and has not yet used what it got. */
  get isJustRedeemed(): boolean {
    return this.#lastAsked === '/token';
  }

  async taking(): Promise<SiteCall<void>> {
    return new SiteCall(this.#subject, 'vc.acceptOffer', { offer: (await this.#issuer.createOffer()).object });
  }

  presenting(): SiteCall<Shared> {
    const options = { presentationDefinition: ageDefinition, challenge: crypto.randomUUID() };
    return new SiteCall<Shared>(this.#subject, 'vc.request', options, ({ presentations }) => {
      assert.equal(presentations.length, 1);
      assert.ok(!this.#sent.has(signedPartOf(presentations[0])), 'An instance was sent twice');
      this.#sent.add(signedPartOf(presentations[0]));
    });
  }

  assertSentAreSpent(copy: VaultCopy): void {
    const unsent = copy.values(instances).flat().filter(isUnsent);
    assert.ok(!unsent.some(({ token }) => this.#sent.has(signedPartOf(token))), 'A sent instance counts as unsent');
  }
}
