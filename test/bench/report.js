import { scaled, TINY } from "./scale.js";

export function median(values) {
  return quantile(values, 0.5);
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export function figure(value) {
  return value >= 100 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(value >= 10 ? 3 : 2)));
}

/** In units of 1,000. */
export function size(bytes) {
  if (Math.abs(bytes) >= 1e6) return `${figure(bytes / 1e6)} MB`;
  return Math.abs(bytes) >= 1000 ? `${figure(bytes / 1000)} KB` : `${Math.round(bytes)} B`;
}

/** Prints a Markdown table. */
export function table(title, head, rows) {
  console.log(`\n### ${title}\n`);
  for (const cells of [head, head.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}

export const PASSES = Number(process.env.PASSES ?? 7);

/** Runs each measurement in turn, pass after pass, so that a slow spell of the machine hits all alike. One pass warms up. */
export async function interleave(measurements, passes = PASSES) {
  const results = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let pass = TINY ? 1 : 0; pass <= scaled(passes); pass++) {
    for (const [name, measure] of Object.entries(measurements)) {
      const result = await measure();
      if (pass > 0) results[name].push(result);
    }
  }
  return results;
}

/** The median over passes of one series divided by another. */
export function ratio(values, floors) {
  return median(values.map((value, pass) => value / floors[pass]));
}
