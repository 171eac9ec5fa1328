import { writeText } from "../../../fields/write.ts";
import { settle } from "../../../sending/delivery.ts";
import { typing } from "../../../state/edits.ts";
import { type Outgoing, outbox } from "../../../state/outbox.ts";

/** The answer to Enter has cleared a field, so what was typed in the meantime loses the text that was sent. */
export function rebase(outgoing: Outgoing): void {
  const { typedIn: field, typedText: text = "" } = outgoing;
  // A write would end a composition. This is called again when that is over.
  if (!field || (typing.composing && typing.field === field)) return;
  outgoing.typedIn = undefined;
  const strip = (value: string): string => (value.startsWith(text) ? value.slice(text.length) : value);
  writeText(field, strip(field.value ?? ""), false);
  for (const later of outbox) {
    if (!later.hole || !later.fields?.includes(field)) continue;
    later.typedText &&= strip(later.typedText);
    const { data = {} } = later;
    if (data.value) data.value = strip(data.value);
    for (const entry of data.form ?? []) if (entry[0] === field.name) entry[1] = strip(entry[1]);
  }
  queueMicrotask(settle);
}
