const ID_PROPERTIES = ["id", "_id", "uuid", "slug"];

/** Ids from `useId` go by the order of mounting, and name no record. */
const ELEMENT_ID = /^pw-\d/;

/** The id by which a form follows its record, and an island's list keeps its items. No event's safety rests on it. */
export function idOfRecord(object: unknown): string | undefined {
  if (typeof object !== "object" || object === null) return undefined;
  for (const property of ID_PROPERTIES) {
    const id = (object as Record<string, unknown>)[property];
    if (id == null || typeof id === "function" || (typeof id === "string" && ELEMENT_ID.test(id))) continue;
    return id instanceof Uint8Array ? id.subarray(0, 64).join() : String(id);
  }
  return undefined;
}
