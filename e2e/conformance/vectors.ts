import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(process.env.LANYARD_VECTORS ?? join(import.meta.dirname, '../../../shared/vectors'));
if (!existsSync(join(root, 'web5-spec'))) {
  throw new Error(`No conformance vectors in ${root}. Set LANYARD_VECTORS to the folder that holds them.`);
}

export const vectorPath = (...parts) => join(root, ...parts);
export const readVectorText = (...parts) => readFileSync(vectorPath(...parts), 'utf8');
export const readVector = (...parts) => JSON.parse(readVectorText(...parts));
