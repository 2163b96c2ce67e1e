import type { Change, Collection } from './collection.ts';
import { type Alongside, FORMAT_VERSION } from './database.ts';
import type { Records } from './records.ts';

/** What takes a vault of an earlier version to this one. */
export interface MigrationPlan {
  changes: Change[];
  alongside: Alongside;
  /** The collections whose indexes are built with it. */
  indexed: Collection<unknown>[];
}

export type MigrationPlanner = (records: Records) => Promise<MigrationPlan>;

/** Migrates an unlocked vault in one transaction, so that a kill leaves the old vault or the new one. */
export class Migration {
  readonly #plan: MigrationPlanner | undefined;
  readonly #onChange: (topic: string) => void;
  readonly #runs = new WeakMap<Records, Promise<void>>();
  #progress: number | undefined;

  constructor(plan: MigrationPlanner | undefined, onChange: (topic: string) => void) {
    this.#plan = plan;
    this.#onChange = onChange;
  }

  /** The share that is done, while it runs. It is known without the database, which the migration occupies. */
  get progress(): number | undefined {
    return this.#progress;
  }

  /** All who ask meanwhile wait for the same run. After a failure the next one tries again. */
  run(records: Records): Promise<void> {
    let run = this.#runs.get(records);
    if (!run) {
      run = this.#migrate(records).finally(() => this.#report(undefined));
      this.#runs.set(records, run);
      run.catch(() => this.#runs.delete(records));
    }
    return run;
  }

  async #migrate(records: Records): Promise<void> {
    this.#report(0);
    const { changes = [], alongside, indexed = [] } = (await this.#plan?.(records)) ?? {};
    await records.commit(changes, async (transaction) => {
      const meta = transaction.objectStore('meta');
      // As it is stored, so that a slot which cannot be read is kept.
      await meta.put({ ...Object(await meta.get('header')), version: FORMAT_VERSION }, 'header');
      await alongside?.(transaction);
      for (const collection of indexed) await records.reindex(transaction, collection, (share) => this.#report(share));
    });
  }

  #report(progress: number | undefined): void {
    this.#progress = progress;
    this.#onChange('migration');
  }
}
