import type { Records } from '../../vault/records.ts';
import type { Accepted } from '../identities/derived.ts';
import type { Wallet } from '../wallet.ts';

export interface SharingContext {
  wallet: Wallet;
  records: Records;
  /** The site whose identity presents a credential that has no subject. */
  origin: string;
  /** Of the request, once it is being decided. */
  id?: string;
  /** What the site's identity must be, where the site has said. */
  accepted?: Accepted;
}
