import type { QueryView, SharingView } from '../../lib/wallet/sharing/view.ts';
import { typeName } from '../cards/card-names.ts';
import { t } from '../i18n/t.ts';

/** The site's own name for what it asks for, in quotation marks, or else the kind of credential. */
export function queryName({ queries }: SharingView, query: QueryView): string {
  if (query.name) return t('sharing.siteCallsIt', { name: query.name });
  const { types } = query.wanted;
  return types.length > 0 ? typeName(types) : t('sharing.numbered', { number: queries.indexOf(query) + 1 });
}
