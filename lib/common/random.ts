/** From `least` up to `most`, and not to be foreseen by whoever watches the wallet. */
export function randomBetween(least: number, most: number): number {
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return least + Math.floor((random / 2 ** 32) * (most - least));
}

export function shuffled<Item>(items: readonly Item[]): Item[] {
  const rest = [...items];
  return items.flatMap(() => rest.splice(randomBetween(0, rest.length), 1));
}
