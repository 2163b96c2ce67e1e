import { JsonTransformer, RecordDuplicateError, RecordNotFoundError } from '@credo-ts/core';

function fits(tags, query): boolean {
  return Object.entries(query).every(([name, wanted]) => {
    if (wanted === undefined) return true;
    if (name === '$and') return wanted.every((part) => fits(tags, part));
    if (name === '$or') return wanted.some((part) => fits(tags, part));
    if (name === '$not') return !fits(tags, wanted);
    return Array.isArray(wanted) ? wanted.every((one) => tags[name]?.includes(one)) : tags[name] === wanted;
  });
}

/** Credo's `StorageService`, in place of Askar. Records are copied, as a database would. */
export function memoryStorage() {
  const rows = new Map();
  const write = (record) =>
    rows.set(`${record.type} ${record.id}`, { type: record.type, json: record.toJSON(), tags: record.getTags() });
  const read = (kind, { json, tags }) => {
    const record = JsonTransformer.fromJSON(json, kind);
    record.replaceTags(tags);
    return record;
  };
  const findByQuery = async (_context, kind, query = {}) =>
    [...rows.values()]
      .filter(({ type, tags }) => type === kind.type && fits(tags, query))
      .map((row) => read(kind, row));

  return {
    supportsCursorPagination: false,
    async save(_context, record) {
      if (rows.has(`${record.type} ${record.id}`))
        throw new RecordDuplicateError(record.id, { recordType: record.type });
      write(record);
    },
    update: async (_context, record) => void write(record),
    delete: async (_context, record) => void rows.delete(`${record.type} ${record.id}`),
    deleteById: async (_context, kind, id) => void rows.delete(`${kind.type} ${id}`),
    async getById(_context, kind, id) {
      const row = rows.get(`${kind.type} ${id}`);
      if (!row) throw new RecordNotFoundError(id, { recordType: kind.type });
      return read(kind, row);
    },
    getAll: findByQuery,
    findByQuery,
  };
}
