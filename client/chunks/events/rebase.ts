import { settle } from "../../connection/delivery.ts";
import { type Outgoing, outbox } from "../../connection/outbox.ts";
import { typing } from "../../fields/edits.ts";
import { writeText } from "../../fields/write.ts";

/** The answer to Enter has cleared a field, so what was typed in the meantime loses the text that was sent. */
export default function rebase(outgoing: Outgoing): void {
  const { typedIn: field, typedText: text = "" } = outgoing;
  // A write would end a composition. This is called again when that is over.
  if (!field || (typing.composing && typing.field === field)) return;
  outgoing.typedIn = undefined;
  const strip = (value: string): string => (value.startsWith(text) ? value.slice(text.length) : value);
  writeText(field, strip(field.value), false);
  for (const later of outbox) {
    if (!later.fields?.includes(field)) continue;
    later.typedText &&= strip(later.typedText);
    const data = (later.frame[2] ?? {}) as { value?: string; form?: string[][] };
    if (data.value) data.value = strip(data.value);
    for (const entry of data.form ?? []) if (entry[0] === field.name) entry[1] = strip(entry[1]);
  }
  queueMicrotask(settle);
}
