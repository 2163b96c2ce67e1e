import { readCompactInput } from '../../common/text-input.ts';
import type { DidDereferencingResult, DidResolutionResult } from '../../dids/resolution.ts';
import { parseDidUrl } from '../../dids/syntax.ts';
import type { Wallet } from '../wallet.ts';

/** Resolves a DID or dereferences a DID URL, as pasted, and afresh: the person may be checking a change. */
export async function lookUp(wallet: Wallet, input: string): Promise<DidResolutionResult | DidDereferencingResult> {
  const text = readCompactInput(input, 'The DID');
  const { resolver } = await wallet.network.forWallet();
  const did = parseDidUrl(text)?.did ?? text;
  resolver.invalidate(did);
  return /[/?#]/.test(text) && text.startsWith('did:') ? resolver.dereference(text) : resolver.resolve(text);
}
