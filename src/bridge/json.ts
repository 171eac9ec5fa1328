/** Data for browser code. Null stands for undefined, which JSON cannot spell. */
export function toJson(value: unknown): string | null {
  return JSON.stringify(value) ?? null;
}
