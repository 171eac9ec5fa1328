import type { Field } from "../dom/nodes.ts";
import type { EventData } from "../state/outbox.ts";
import { type AnyEvent, isStreaming, SCROLLING, TRANSFERRING } from "./kinds.ts";

/** What the server needs to make the event object. It fills in what is left out: 0, false and "". */
export function dataOf(event: AnyEvent, control: Field, listener: Element): EventData {
  const data: EventData = {};
  const { type } = event;
  const pick = (source: object, names: string): void => {
    for (const name of names.split(" ")) {
      const value = Reflect.get(source, name);
      if (value && Object(value) !== value) data[name] = value;
    }
  };
  pick(
    event,
    "key code repeat altKey ctrlKey metaKey shiftKey button buttons clientX clientY pageX pageY offsetX offsetY " +
      "detail deltaX deltaY deltaMode inputType animationName propertyName",
  );
  if (type.includes("pointer")) pick(event, "pointerId pointerType pressure");
  if (SCROLLING.includes(type)) {
    pick(control, "scrollTop scrollLeft scrollHeight scrollWidth clientHeight clientWidth");
  }
  pick(control, "currentTime duration volume playbackRate paused muted");
  pick(document, "hidden");
  if (event instanceof CustomEvent) data.json = JSON.stringify(event.detail);
  if (TRANSFERRING.includes(type)) {
    data.text = (event.clipboardData ?? event.dataTransfer)?.getData("text");
  }
  if (!isStreaming(type)) {
    pick(control, "name value checked open returnValue");
    pick(control.validity ?? {}, "badInput");
    if (event.newState) data.open = event.newState === "open";
    if (control.localName === "select" && control.selectedOptions) {
      data.values = [...control.selectedOptions].map((option) => option.value);
    }
    if (listener instanceof HTMLFormElement) {
      const { submitter } = event;
      const entries = [...new FormData(listener, submitter)];
      if (submitter?.disabled && submitter.name) entries.push([submitter.name, submitter.value ?? ""]);
      data.form = entries.map(([name, value]) => [name, typeof value === "string" ? value : value.name]);
    }
  }
  return data;
}
