/** The encodings that the build writes beside a file, the better first. */
export const ENCODINGS = ["br", "gzip"] as const;

export type Encoding = (typeof ENCODINGS)[number];

export const EXTENSIONS: Record<Encoding, string> = { br: ".br", gzip: ".gz" };

/** The encodings that an `Accept-Encoding` header allows, the preferred first. */
export function acceptedEncodings(header = ""): Encoding[] {
  const weights = new Map<string, number>();
  for (const entry of header.toLowerCase().split(",")) {
    const [name, weight = "1"] = entry.replace(/\s/g, "").split(";q=");
    weights.set(name, Number(weight) || 0);
  }
  const weightOf = (name: Encoding): number => weights.get(name) ?? weights.get("*") ?? 0;
  const isWanted = (name: Encoding): boolean => weightOf(name) > 0 && weightOf(name) >= (weights.get("identity") ?? 0);
  return ENCODINGS.filter(isWanted).sort((a, b) => weightOf(b) - weightOf(a));
}
