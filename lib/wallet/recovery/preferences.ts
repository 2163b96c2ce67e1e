import * as v from 'valibot';
import type { Records } from '../../vault/records.ts';
import { settingsSchema, withDefaults } from '../settings/settings.ts';
import { certificates, trustedCertificatesOf } from '../settings/trusted-certificates.ts';
import type { Wallet } from '../wallet.ts';

/** The settings and the trusted certificates: a backup carries both, and a merge takes them only when asked. */
export const preferencesSchema = v.object({ ...settingsSchema.entries, trustedCertificates: certificates.schema });

export type Preferences = v.InferOutput<typeof preferencesSchema>;

/** A later release may add a setting, which an earlier backup then lacks. */
export function completed(some: { trustedCertificates?: string[] | undefined } = {}): Preferences {
  return { ...withDefaults(some), trustedCertificates: some.trustedCertificates ?? [] };
}

export async function preferencesOf({ settings }: Wallet, records: Records): Promise<Preferences> {
  return { ...(await settings.get()), trustedCertificates: await trustedCertificatesOf(records) };
}

export function differing(one: Preferences, other: Preferences): (keyof Preferences)[] {
  return v.keyof(preferencesSchema).options.filter((name) => JSON.stringify(one[name]) !== JSON.stringify(other[name]));
}
