import type { Schema } from '@cfworker/json-schema';
import * as v from 'valibot';
import type { Budget } from '../budget.ts';
import type { JsonObject } from '../json.ts';
import { compilePattern, type TextTest } from '../pattern.ts';
import { jsonObject, validate } from '../validate.ts';
import { APPLICATORS, IN_PLACE, nameList, textKeywords, type ValueKeywords, valueKeywords } from './keywords.ts';
import { respell } from './spellings.ts';
import { compileTextKeywords } from './text.ts';

const STEPS_PER_SUBSCHEMA = 10;
const anyList = v.array(v.unknown());

export type Subschema = Schema | boolean;

/** What is known about one object in the checked copy of a schema. */
export interface SchemaNode {
  where: string;
  keywords: ValueKeywords;
  text: TextTest | undefined;
  patternProperties: { matches: TextTest; schema: Subschema }[];
  /** The subschemas that apply to the same value. */
  inPlace: Subschema[];
  /** In characters, what one visit reads of it. */
  size: number;
}

export interface ReadSchema {
  root: Subschema;
  nodes: Map<Subschema, SchemaNode>;
}

function mapMembers<Value>(map: unknown, where: string, read: (member: unknown, name: string) => Value): JsonObject {
  const members = Object.entries(validate(jsonObject, map, where));
  return Object.fromEntries(members.map(([name, member]) => [name, read(member, name)]));
}

/** Copies the keywords that are understood, and checks each. The library sees nothing but this copy. */
export function readSchema(schema: unknown, what: string, budget: Budget): ReadSchema {
  const nodes: ReadSchema['nodes'] = new Map();

  // The library keys each subschema by its whole address, so the length of that is charged too.
  function read(input: unknown, where: string, parentAddress: number): Subschema {
    budget.spend(STEPS_PER_SUBSCHEMA);
    budget.spendOnText(parentAddress);
    if (typeof input === 'boolean') return input;
    const source = respell(validate(jsonObject, input, where), where);
    const keywords = validate(valueKeywords, source, where);
    const text = compileTextKeywords(validate(textKeywords, source, where), where, budget);
    const copy: Schema = {};
    Object.assign(copy, keywords);
    if (source.dependentRequired !== undefined) {
      const at = `${where}.dependentRequired`;
      Object.assign(copy, {
        dependentRequired: mapMembers(source.dependentRequired, at, (names) => validate(nameList, names, at)),
      });
    }
    const size = JSON.stringify(copy).length;
    const node: SchemaNode = { where, keywords, text, patternProperties: [], inPlace: [], size };
    nodes.set(copy, node);
    budget.spendOnText(size);

    const readChild = (keyword: string, child: unknown, step = ''): Subschema => {
      const address = parentAddress + (keywords.$id?.length ?? 0) + keyword.length + step.length;
      const subschema = read(child, `${where}.${keyword}${step.slice(0, 60)}`, address);
      node.size += step.length + keyword.length;
      if (IN_PLACE.has(keyword)) node.inPlace.push(subschema);
      return subschema;
    };
    for (const [keyword, value] of Object.entries(source)) {
      if (value === undefined) continue;
      const at = `${where}.${keyword}`;
      if (APPLICATORS.one.includes(keyword) && !(keyword === 'items' && Array.isArray(value))) {
        copy[keyword] = readChild(keyword, value);
      } else if (APPLICATORS.list.includes(keyword)) {
        copy[keyword] = validate(anyList, value, at).map((child, index) => readChild(keyword, child, `[${index}]`));
      } else if (APPLICATORS.map.includes(keyword)) {
        copy[keyword] = mapMembers(value, at, (child, name) => {
          const subschema = readChild(keyword, child, `.${name}`);
          if (keyword === 'patternProperties') {
            node.patternProperties.push({
              matches: compilePattern(name, `A name in ${at}`, budget),
              schema: subschema,
            });
          }
          return subschema;
        });
      }
    }
    return copy;
  }

  return { root: read(schema, what, 0), nodes };
}
