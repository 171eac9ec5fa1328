export type Random = ReturnType<typeof seededRandom>;

/** Mulberry32. Its state is scrambled first, so that neighbouring seeds do not start alike. */
export function seededRandom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  function next() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const below = (limit: number) => Math.floor(next() * limit);
  return { next, below, pick: <Choice>(choices: readonly Choice[]) => choices[below(choices.length)] };
}
