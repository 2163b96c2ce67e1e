import * as v from 'valibot';
import { fromBase64Url } from '../../common/bytes.ts';
import type { TextInput } from '../../common/text-input.ts';

/** A paste, or a file with its bytes in base64url: a message cannot carry bytes, and text would spoil UTF-16. */
export const fileOrPasteSchema = v.union([
  v.object({ text: v.string() }),
  v.object({ fileName: v.string(), bytes: v.string() }),
]);

export type FileOrPaste = v.InferOutput<typeof fileOrPasteSchema>;

export function contentOf(input: FileOrPaste): TextInput {
  return 'text' in input ? input.text : fromBase64Url(input.bytes, 'The file');
}
