import type { Registrar } from '../../dids/registrar/registrar.ts';
import type { DidState, RegistrationResult } from '../../dids/registrar/results.ts';
import { patch } from '../../vault/collection.ts';
import { type IdentityContext, inTurnOf, openRegistrar, storedDid } from './registry.ts';
import { type Identity, identities, requireIdentity } from './stored.ts';

function problemOf(outcome: DidState): Identity['problem'] {
  if (outcome.state === 'failed') return { reason: outcome.reason, message: outcome.description };
  if (outcome.state === 'wait') return { reason: outcome.reason, message: outcome.wait };
  return 'description' in outcome ? { reason: outcome.action, message: outcome.description } : undefined;
}

/** Runs an operation on an identity, and notes what became of publishing it. Only a refusal rejects. */
export function operate(
  did: string,
  context: IdentityContext,
  operation: (registrar: Registrar, identity: Identity) => Promise<RegistrationResult>,
): Promise<void> {
  const { wallet, records } = context;
  return inTurnOf(did, async () => {
    const before = await requireIdentity(records, did);
    const result = await operation(await openRegistrar(context), before);
    const { registration } = await requireIdentity(records, storedDid(result));
    const isNews = (['revision', 'published'] as const).some((it) => registration?.[it] !== before.registration?.[it]);
    if (isNews) wallet.network.forgetDocuments();
    const problem = problemOf(result.didState);
    if (problem?.message !== before.problem?.message) await records.commit([patch(identities, did, { problem })]);
  });
}

/** Sends what is stored to its network, or checks that its files are hosted. It signs nothing. */
export function publishStored(did: string, context: IdentityContext): Promise<void> {
  return operate(did, context, (registrar) => registrar.publish(did));
}

/** At the person's wish, which also covers signing anew an imported did:dht that no relay has any more. */
export function publishNow(did: string, context: IdentityContext): Promise<void> {
  return operate(did, context, async (registrar) => {
    const result = await registrar.publish(did);
    return problemOf(result.didState)?.reason === 'notSigned' ? registrar.update({ did }) : result;
  });
}
