import type * as v from 'valibot';
import { digitalRequest } from '../openid/digital-request.ts';
import { linkRequest } from '../openid/link-request.ts';
import { offer, offerLink } from '../openid/offer.ts';
import { interaction } from '../vc-api/interaction.ts';
import { connect } from './connect.ts';
import { decrypt } from './decrypt.ts';
import { issue } from './issue.ts';
import type { Waiting } from './kind.ts';
import { save } from './save.ts';
import { share } from './share.ts';
import { sign } from './sign.ts';

export const REQUEST_KINDS = {
  connect,
  save,
  share,
  issue,
  sign,
  decrypt,
  digitalRequest,
  linkRequest,
  offer,
  offerLink,
  interaction,
};

type Kinds = typeof REQUEST_KINDS;
export type KindName = keyof Kinds;
export type ViewOf<Name extends KindName> = Awaited<ReturnType<Kinds[Name]['prepare']>>;
export type ChoiceOf<Name extends KindName> = v.InferOutput<Kinds[Name]['choice']>;

export type PreparedPrompt = {
  [Name in KindName]: Waiting & { kind: Name; origin: string; createdAt: number; view: ViewOf<Name> };
}[KindName];
