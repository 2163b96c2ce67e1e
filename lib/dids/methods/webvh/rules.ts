import * as v from 'valibot';

/** How the versions of the specification differ. */
export interface Rules {
  name: string;
  didMethod: 'tdw' | 'webvh';
  /** Entries are arrays, may hold a JSON Patch, and are signed over their document alone. */
  arrayEntries?: true;
  /** Looser than 1.0: proofs may be for `authentication`, and witnesses have weights. */
  draft?: true;
}

/** Oldest first. */
export const VERSIONS: readonly Rules[] = [
  { name: 'did:tdw:0.3', didMethod: 'tdw', draft: true, arrayEntries: true },
  { name: 'did:tdw:0.4', didMethod: 'tdw', draft: true },
  { name: 'did:webvh:0.5', didMethod: 'webvh', draft: true },
  { name: 'did:webvh:1.0', didMethod: 'webvh' },
];

/** Parameters are inherited, so a long list would be searched again for every later entry. */
export const MAX_LIST_LENGTH = 100;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** Early implementations wrote null for a parameter's default, which the specification asks resolvers to accept. */
const textList = v.exactOptional(v.nullable(v.pipe(v.array(v.string()), v.maxLength(MAX_LIST_LENGTH)), []));
const flag = v.exactOptional(v.nullable(v.boolean(), false));

const witnessSchema = v.object({
  threshold: v.exactOptional(count),
  selfWeight: v.exactOptional(count),
  witnesses: v.exactOptional(
    v.pipe(v.array(v.object({ id: v.string(), weight: v.exactOptional(count) })), v.maxLength(MAX_LIST_LENGTH)),
  ),
});

const parameterEntries = {
  method: v.exactOptional(v.string()),
  scid: v.exactOptional(v.string()),
  updateKeys: textList,
  nextKeyHashes: textList,
  watchers: textList,
  witness: v.exactOptional(v.nullable(witnessSchema, {})),
  portable: flag,
  deactivated: flag,
  ttl: v.exactOptional(v.nullable(v.pipe(count, v.maxValue(2 ** 31)), 3600)),
};

export const parametersSchema = v.strictObject(parameterEntries);
export const draftParametersSchema = v.object({ ...parameterEntries, prerotation: v.exactOptional(v.boolean()) });

export type WitnessParameter = v.InferOutput<typeof witnessSchema>;
export type StatedParameters = v.InferOutput<typeof draftParametersSchema>;
export type ActiveParameters = Required<StatedParameters>;

export const DEFAULT_PARAMETERS: ActiveParameters = {
  method: '',
  scid: '',
  updateKeys: [],
  nextKeyHashes: [],
  watchers: [],
  witness: {},
  portable: false,
  deactivated: false,
  prerotation: false,
  ttl: 3600,
};
