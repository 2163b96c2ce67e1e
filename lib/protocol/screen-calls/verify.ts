import * as v from 'valibot';
import { fileOrPasteSchema } from '../../wallet/cards/file-or-paste.ts';
import { inspect } from '../../wallet/verify/inspect.ts';
import { screenCall } from './define.ts';

const expected = v.optional(v.pipe(v.string(), v.trim()));

export const verifyCalls = {
  'verify.inspect': screenCall(
    v.object({
      input: fileOrPasteSchema,
      definition: v.optional(fileOrPasteSchema),
      audience: expected,
      challenge: expected,
    }),
    async (question, { wallet }) => inspect(question, await wallet.network.forWallet()),
  ),
};
