export interface Size {
  width: number;
  height: number;
}

/** A part of a picture, and how it is drawn for the decoder. */
export interface View extends Size {
  x: number;
  y: number;
  scale: number;
  /** Behind what is transparent, and around the edge, where a tight crop has taken the code's quiet zone. */
  ground: 'white' | 'black';
}

/** In pixels as drawn. The decoder takes no more than 4096. */
const LONGEST_SIDE = 3000;
/** A code that is wider than this is large enough for a coarser pass. */
const OVERLAP = 700;
const MOST_PIXELS_IN_A_PASS = 40_000_000;

function starts(length: number, side: number, step: number): number[] {
  const count = Math.max(0, Math.ceil((length - side) / step)) + 1;
  return Array.from({ length: count }, (_, index) => Math.max(0, Math.min(index * step, length - side)));
}

function tiles(size: Size, scale: number, ground: View['ground']): View[] {
  const [side, step] = [Math.ceil(LONGEST_SIDE / scale), Math.floor((LONGEST_SIDE - OVERLAP) / scale)];
  const [width, height] = [Math.min(side, size.width), Math.min(side, size.height)];
  return starts(size.height, side, step).flatMap((y) =>
    starts(size.width, side, step).map((x) => ({ x, y, width, height, scale, ground })),
  );
}

/** Each pass covers the whole picture, the likeliest first. Enlarging helps where a module is two pixels or fewer. */
export function passesOver(size: Size): View[][] {
  const fitting = Math.min(1, LONGEST_SIDE / Math.max(size.width, size.height));
  const isAffordable = (scale: number): boolean => size.width * size.height * scale ** 2 <= MOST_PIXELS_IN_A_PASS;
  const closer = [0.5, 1, isAffordable(3) ? 3 : 2].filter((scale) => scale > fitting && isAffordable(scale));
  return [...[fitting, ...closer].map((scale) => tiles(size, scale, 'white')), tiles(size, fitting, 'black')];
}
