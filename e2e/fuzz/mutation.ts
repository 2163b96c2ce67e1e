import fc from 'fast-check';

// Small edits to a valid sample: JSON with text and bytes at its leaves. An edit names its places by number, so it fits
// any sample and shrinks well.

/** Parsed from text, so that `__proto__` is a member like any other. */
const AWKWARD_VALUES = JSON.parse(`[
  null, true, false, 0, -1, 1.5, 255, 4294967296, 1e21, -1e308, "", [], {}, [null], [[]], [{}], ["a", 1],
  {"toString": 1}, [{"toString": 1}], {"__proto__": {"id": 1}}, {"length": 1e9}, {"id": {}}, {"type": [1]}
]`);

const AWKWARD_TEXTS = [
  ...'  \n " \\ % %E0 : / // # ? & = , ; . .. ~ * [ ] { ( - 0 -1 1e999 \0 \ud800 ß 😀 \u202e'.split(' '),
  ...'__proto__ constructor toString length did: did:key:z did:jwk:e30 https:// https://[ urn:a data:,'.split(' '),
  ' ',
  '0000-00-00T00:00:00Z',
  '+275760-09-13T00:00:01Z',
  'a'.repeat(300),
];

const isBranch = (value) => typeof value === 'object' && value !== null && !(value instanceof Uint8Array);
const pick = (list, number) => list[number % list.length];

function placesIn(parent) {
  return Object.keys(parent).flatMap((key) => [
    { parent, key },
    ...(isBranch(parent[key]) ? placesIn(parent[key]) : []),
  ]);
}

function set(parent, key, value) {
  Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

function remove(parent, key) {
  if (Array.isArray(parent)) parent.splice(key, 1);
  else delete parent[key];
}

function add(parent, name, value, { at }) {
  if (Array.isArray(parent)) parent.splice(at % (parent.length + 1), 0, value);
  else set(parent, name, value);
}

/** The nearest wrong value of the same type. */
function nudged(value, { at, length, word }) {
  if (typeof value === 'number') return value + pick([1, -1, 2, 16, -value * 2], at);
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return !value;
  const start = at % (value.length + 1);
  const [head, tail] = [value.slice(0, start), value.slice(start + length)];
  if (typeof value === 'string') return head + word + tail;
  const added = length === 1 ? [pick([0, 1, 0x7f, 0x80, 0xc0, 0xff, value[start] ^ 1], at >> 10)] : Buffer.from(word);
  return Uint8Array.from([...head, ...added, ...tail]);
}

const CHANGES = {
  replace: ({ parent, key }, { value }) => set(parent, key, value),
  remove: ({ parent, key }) => remove(parent, key),
  wrap: ({ parent, key }, { at, word }) => set(parent, key, at % 2 ? [parent[key]] : { [word]: parent[key] }),
  unwrap: ({ parent, key }) => set(parent, key, (isBranch(parent[key]) && Object.values(parent[key])[0]) || null),
  add: ({ parent }, edit) => add(parent, edit.word, edit.value, edit),
  repeat: ({ parent, key }, edit) => add(parent, edit.word, structuredClone(parent[key]), edit),
  copy: ({ parent, key }, _, other) => set(parent, key, structuredClone(other.parent[other.key])),
  rename({ parent, key }, edit) {
    const value = parent[key];
    remove(parent, key);
    add(parent, edit.word, value, edit);
  },
};

/** `words` are those that mean something to the parser. */
export function editsWith(words = []) {
  const word = fc.oneof(...[AWKWARD_TEXTS, words].filter(({ length }) => length).map((all) => fc.constantFrom(...all)));
  const number = fc.noBias(fc.nat());
  const edit = fc.record({
    change: fc.oneof(fc.constantFrom(...Object.keys(CHANGES)), fc.constantFrom('replace', 'nudge', 'nudge')),
    place: number,
    at: number,
    length: fc.constantFrom(0, 1, 1, 4, 1e6),
    word,
    value: fc.oneof(fc.constantFrom(...AWKWARD_VALUES), word),
  });
  // One edit most often, since each more makes it likelier that the first check refuses the input.
  return fc.oneof(fc.tuple(edit), fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })));
}

/** A changed copy. A sample that is text or bytes stays so, and any other keeps its own members. */
export function mutated(sample, edits) {
  if (!isBranch(sample)) return edits.reduce(nudged, sample);
  const copy = structuredClone(sample);
  for (const edit of structuredClone(edits)) {
    const all = placesIn(copy).filter(({ parent }) => parent !== copy);
    const leaves = all.filter(({ parent, key }) => !isBranch(parent[key]));
    const place = pick(edit.change === 'nudge' ? leaves : all, edit.place);
    if (place && edit.change === 'nudge') set(place.parent, place.key, nudged(place.parent[place.key], edit));
    else if (place) CHANGES[edit.change](place, edit, pick(all, edit.at));
  }
  return copy;
}

/** For a value that an edit may have given any type, in a place where only text can stand. */
export const asText = (value) => (typeof value === 'string' ? value : (JSON.stringify(value) ?? ''));
