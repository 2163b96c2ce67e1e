import { useWindowVirtualizer } from '@tanstack/react-virtual';
import { memo, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { CredentialPage } from '../../lib/wallet/cards/browse.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { CredentialCard } from '../cards/credential-card.tsx';
import { type Slice, sliceAround } from '../data/slice.ts';
import { routeTo } from '../wallet/links.ts';
import { keepPlace, useKeptPlace } from './use-kept-place.ts';

/** In rem, as are `--card-height` and the grid's gap. */
const CARD = { height: 11.5, leastWidth: 17.5, gap: 1.25 };
const SPARE_ROWS = 3;

const CardLink = memo(({ credential }: { credential: CredentialSummary }) => (
  <a href={routeTo('credentials', credential.id)} onClick={({ currentTarget }) => keepPlace(currentTarget.hash)}>
    <CredentialCard credential={credential} />
  </a>
));

interface CardGridProps {
  /** A slice of the list. The rest keep their places, and are asked for as they come near. */
  page: CredentialPage;
  onWant: (slice: Slice) => void;
}

/** Draws only the rows in or near the window, so that it costs the same for ten cards as for ten thousand. */
export function CardGrid({ page, onWant }: CardGridProps): ReactNode {
  const { items, skip, next } = page;
  // A damaged record is counted, but not listed.
  const total = next === null ? Math.min(page.total, skip + items.length) : page.total;
  const grid = useRef<HTMLUListElement>(null);
  const [rem] = useState(() => Number.parseFloat(getComputedStyle(document.documentElement).fontSize));
  const [{ width, top }, setBox] = useState({ width: 0, top: 0 });
  useLayoutEffect(() => {
    const element = grid.current;
    if (!element) return;
    const measure = (): void => setBox({ width: element.clientWidth, top: element.offsetTop });
    const observer = new ResizeObserver(measure);
    observer.observe(document.body);
    measure();
    return () => observer.disconnect();
  }, []);

  useKeptPlace(grid, width > 0);

  const columns = Math.max(1, Math.floor((width / rem + CARD.gap) / (CARD.leastWidth + CARD.gap)));
  const rowHeight = (CARD.height + CARD.gap) * rem;
  const rowCount = Math.ceil(total / columns);
  const rows = useWindowVirtualizer({
    count: rowCount,
    estimateSize: () => rowHeight,
    overscan: SPARE_ROWS,
    scrollMargin: top,
  }).getVirtualItems();
  const firstRow = rows[0]?.index ?? 0;
  const [start, end] = [firstRow * columns, Math.min(total, (firstRow + rows.length) * columns)];
  const wanted = sliceAround(start, end);
  useEffect(() => onWant({ skip: wanted.skip, limit: wanted.limit }), [wanted.skip, wanted.limit, onWant]);

  const places = Array.from({ length: end - start }, (_, offset) => start + offset);
  return (
    <ul
      ref={grid}
      className="card-grid"
      style={{
        gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))`,
        blockSize: rowCount * rowHeight,
        paddingBlockStart: firstRow * rowHeight,
      }}
    >
      {places.map((place) => {
        const credential = items[place - skip];
        return (
          <li key={credential?.id ?? place} aria-posinset={place + 1} aria-setsize={total} aria-busy={!credential}>
            {credential && <CardLink credential={credential} />}
          </li>
        );
      })}
    </ul>
  );
}
