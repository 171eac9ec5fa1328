/** Marks with 1 the members of a longest increasing subsequence. Negative numbers take no part. */
export function longestIncreasing(numbers: Int32Array): Uint8Array {
  /** `tails[n]` is the index that ends the best subsequence of length n + 1 found so far. */
  const tails = new Int32Array(numbers.length);
  const previous = new Int32Array(numbers.length);
  let length = 0;
  for (let index = 0; index < numbers.length; index++) {
    const value = numbers[index];
    if (value < 0) continue;
    let low = length > 0 && numbers[tails[length - 1]] < value ? length : 0;
    let high = length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numbers[tails[middle]] < value) low = middle + 1;
      else high = middle;
    }
    previous[index] = low > 0 ? tails[low - 1] : -1;
    tails[low] = index;
    if (low === length) length++;
  }
  const members = new Uint8Array(numbers.length);
  for (let index = length > 0 ? tails[length - 1] : -1; index >= 0; index = previous[index]) members[index] = 1;
  return members;
}
