import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { navigate } from '../wallet/route.ts';

export const ADD_ROUTE = ['credentials', 'import'];

/** Counts the presses, so that each starts afresh even where the page is open already. */
export const useAddPresses = create<number>(() => 0);

function startAdding(): void {
  useAddPresses.setState((presses) => presses + 1, true);
  navigate(...ADD_ROUTE);
}

export function AddButton(): ReactNode {
  return (
    <Button variant="primary" icon={Plus} onClick={startAdding}>
      {t('add.add')}
    </Button>
  );
}
