import { refreshSession, type Session } from '../../exchange/openid4vci/session.ts';
import { update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { refills } from '../cards/stored.ts';
import type { NetworkAccess } from '../network/network.ts';
import { issuances } from './issuances.ts';

type Access = Omit<Session, 'entitlements'>;

/**
 * Spends the refresh token, and stores its successor wherever it was kept. The cards of one offer share it, and a server
 * that sees an old one again may take it for stolen and end them all.
 */
export async function renewAccess(records: Records, session: Session, network: NetworkAccess): Promise<Session> {
  const renewed = await refreshSession(session, network);
  const { entitlements, ...access } = renewed;
  const isSame = ({ issuer, refreshToken }: Access): boolean =>
    issuer === session.issuer && refreshToken === session.refreshToken;
  const [grants, open] = await Promise.all([records.all(refills), records.all(issuances)]);
  await records.commit([
    ...grants
      .filter(({ value }) => isSame(value.grant.session))
      .map(({ name }) =>
        update(refills, name, (held) => held && { ...held, grant: { ...held.grant, session: access } }),
      ),
    ...open
      .filter(({ value }) => isSame(value.session))
      .map(({ name }) => update(issuances, name, (held) => held && { ...held, session: access })),
  ]);
  return renewed;
}
