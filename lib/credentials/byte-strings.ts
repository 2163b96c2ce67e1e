/** A number of `length` bytes in a string of bytes. NaN past its end. */
export function numberAt(bytes: string, start: number, length: number, order: 'big' | 'little'): number {
  const places = Array.from({ length }, (_, step) => (order === 'big' ? start + step : start + length - 1 - step));
  return places.reduce((sum, place) => sum * 256 + bytes.charCodeAt(place), 0);
}
