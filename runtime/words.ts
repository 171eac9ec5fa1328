/** The set of the names in a list that spaces divide. */
export function words(list: string): Set<string> {
  return new Set(list.split(" "));
}
