/** 32-bit FNV-1a, continuing from `seed`. For telling things apart, never for secrecy. */
export function hash(text: string, seed = 0x811c9dc5): number {
  let result = seed;
  for (let index = 0; index < text.length; index++) result = Math.imul(result ^ text.charCodeAt(index), 0x01000193);
  return result >>> 0;
}
