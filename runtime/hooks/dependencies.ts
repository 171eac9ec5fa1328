export type Dependencies = readonly unknown[];

export function changed(previous: Dependencies | undefined, next: Dependencies | undefined): boolean {
  if (!previous || !next || previous.length !== next.length) return true;
  return next.some((value, index) => !Object.is(value, previous[index]));
}
