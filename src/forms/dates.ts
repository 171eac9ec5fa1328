/**
 * A date as a control of this type spells it, so that `new Date(text)` gives it back: days and months are in UTC, and a
 * time of day is in the server's zone.
 */
export function dateText(date: Date, type: string): string {
  if (Number.isNaN(date.getTime())) return "";
  if (type !== "datetime-local" && type !== "time") return date.toISOString().slice(0, type === "month" ? 7 : 10);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString();
  return local.slice(type === "time" ? 11 : 0, 16);
}

/** Undefined for a text that is no date. A time alone is on the day that the field had. */
export function readDate(text: string, type: string, previous: unknown): Date | undefined {
  const day =
    type === "time"
      ? `${dateText(previous instanceof Date ? previous : new Date(), "datetime-local").slice(0, 11)}`
      : "";
  const date = new Date(day + text);
  return /^\d{2,}[-:]\d\d/.test(text) && !Number.isNaN(date.getTime()) ? date : undefined;
}
