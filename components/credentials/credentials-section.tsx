import './credentials.css';
import type { ReactNode } from 'react';
import { AddPage } from '../add/add-page.tsx';
import { CredentialDetailsPage } from './credential-details.tsx';
import { CredentialList } from './credential-list.tsx';

export function CredentialsSection({ steps: [id] }: { steps: string[] }): ReactNode {
  if (id === 'import') return <AddPage />;
  return id ? <CredentialDetailsPage key={id} id={id} /> : <CredentialList />;
}
