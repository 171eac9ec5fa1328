import { parseCookie } from "cookie";
import { ZONE_COOKIE } from "../../../runtime/protocol.ts";

const MAX_KNOWN = 1000;

/** Checking either with `Intl` costs more than a render, and most visitors have one of a few. */
function remembered(check: (text: string) => string | undefined): (text: string) => string | undefined {
  const known = new Map<string, string | undefined>();
  return (text) => {
    if (known.size >= MAX_KNOWN) known.clear();
    if (!known.has(text)) known.set(text, check(text));
    return known.get(text);
  };
}

function supportedLocale(tag: string): string | undefined {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(tag)[0];
  } catch {
    return undefined;
  }
}

const firstLocale = remembered((header) => {
  const choices = header.split(",").map((choice) => {
    const [tag, weight = "1"] = choice.split(/;\s*q=/i);
    return { tag: tag.trim(), weight: Number(weight) };
  });
  const wanted = choices.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
  return wanted.map(({ tag }) => supportedLocale(tag)).find(Boolean);
});

/** The language that an `Accept-Language` header likes best, among those that `Intl` knows. */
export function localeOf(header = ""): string {
  return firstLocale(header.slice(0, 200)) ?? "en";
}

/** The name as the browser has it, since `Intl` would turn some into older ones. */
const validZone = remembered((timeZone) => {
  try {
    return /^[\w/+:-]+$/.test(timeZone) && new Intl.DateTimeFormat("en", { timeZone }) ? timeZone : undefined;
  } catch {
    return undefined;
  }
});

export function zoneOf(name: string | undefined): string | undefined {
  return name ? validZone(name.slice(0, 64)) : undefined;
}

export function zoneInCookies(header: string): string | undefined {
  return zoneOf(parseCookie(header)[ZONE_COOKIE]);
}
