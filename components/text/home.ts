import { hostedFolderOf } from '../../lib/dids/hosting.ts';
import { ResolutionError } from '../../lib/dids/resolution.ts';

/** Where a name on the web really is. */
export interface Home {
  origin: string;
  /** The path, such as `/people/a`. Empty for the host itself. */
  account: string;
}

function urlOf(name: string): URL | undefined {
  if (/^https?:\/\//i.test(name)) return URL.canParse(name) ? new URL(name) : undefined;
  try {
    return hostedFolderOf(name.replace(/[/?#].*/s, ''));
  } catch (error) {
    if (error instanceof ResolutionError) return undefined;
    throw error;
  }
}

/** Of a web address, or of a DID that a web server holds. */
export function homeOf(name: string): Home | undefined {
  const url = urlOf(name);
  return url && { origin: url.origin, account: url.pathname.replace(/\/$/, '') };
}
