import assert from 'node:assert/strict';
import { ageDefinition, type Issuer } from '../support/openid.ts';
import type { Shared } from '../support/steps.ts';
import type { Subject } from './subject.ts';

export const BATCH_SIZE = 4;

/** Presents from batches, and remembers every instance that a site has been given. */
export class Batches {
  readonly #subject: Subject;
  readonly #issuer: Issuer;
  readonly #sent = new Set<string>();

  constructor(subject: Subject, issuer: Issuer) {
    this.#subject = subject;
    this.#issuer = issuer;
  }

  async take(): Promise<void> {
    await this.#subject.approved('vc.acceptOffer', { offer: (await this.#issuer.createOffer()).object });
  }

  /** By the wallet's own word, which `present` puts to the test. Cards from a restored backup are among them. */
  async hasUnsent(): Promise<boolean> {
    const { items } = await this.#subject.insist('credentials.list', { search: 'identity card', limit: 500 });
    for (const { id } of items) if ((await this.#subject.insist('batches.get', { id }))?.unsent) return true;
    return false;
  }

  async present(signal: AbortSignal): Promise<void> {
    const options = { presentationDefinition: ageDefinition, challenge: crypto.randomUUID() };
    const { presentations } = await this.#subject.approved<Shared>('vc.request', options, signal);
    assert.equal(presentations.length, 1);
    const [signed = ''] = String(presentations[0]).split('~');
    assert.ok(!this.#sent.has(signed), 'An instance was sent twice');
    this.#sent.add(signed);
  }
}
