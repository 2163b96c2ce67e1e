import { expect, it } from 'vitest';
import { passesOver } from './views.ts';

const SIZES = [
  [1, 1],
  [1920, 1080],
  [5120, 2880],
  [1280, 30_000],
  [8000, 6000],
];

it.each(SIZES)(
  'cuts %i × %i into views that the decoder takes, and that hold any small code whole',
  (width, height) => {
    for (const pass of passesOver({ width, height })) {
      for (const view of pass) expect(Math.max(view.width, view.height) * view.scale).toBeLessThan(4000);
      const side = Math.min(200, width, height);
      for (let step = 0; step <= 200; step++) {
        const [x, y] = [((width - side) * step) / 200, ((height - side) * step) / 200];
        const holds = (view) =>
          view.x <= x && view.y <= y && x + side <= view.x + view.width && y + side <= view.y + view.height;
        expect(pass.some(holds)).toBe(true);
      }
    }
  },
);

it('looks at a long page in its own resolution, and at a screen enlarged', () => {
  const scales = (width, height) => passesOver({ width, height }).map(([{ scale }]) => scale);
  expect(scales(1280, 30_000)).toContain(1);
  expect(scales(2560, 1440)).toContain(3);
  expect(scales(3840, 2160)).toContain(2);
});
