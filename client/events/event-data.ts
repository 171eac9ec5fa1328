import { isStreaming, SCROLLING, TRANSFERRING } from "./kinds.ts";

type Data = Record<string, unknown>;

/** What the server needs to make the event object. It fills in what is left out: 0, false and "". */
export function dataOf(event: Event, control: Element, listener: Element): Data {
  const data: Data = {};
  const { type } = event;
  const pick = (source: object, names: string): void => {
    for (const name of names.split(" ")) {
      const value = (source as Data)[name];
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
    data.text = ((event as ClipboardEvent).clipboardData ?? (event as DragEvent).dataTransfer)?.getData("text");
  }
  if (!isStreaming(type)) {
    pick(control, "name value checked open returnValue");
    pick((control as HTMLInputElement).validity ?? {}, "badInput");
    if ("newState" in event) data.open = event.newState === "open";
    if (control.localName === "select") {
      data.values = [...(control as HTMLSelectElement).selectedOptions].map((option) => option.value);
    }
    if (listener.localName === "form") {
      const submitter = (event as SubmitEvent).submitter as HTMLButtonElement | undefined;
      const entries = [...new FormData(listener as HTMLFormElement, submitter)];
      if (submitter?.disabled && submitter.name) entries.push([submitter.name, submitter.value]);
      data.form = entries.map(([name, value]) => [name, (value as File).name ?? value]);
    }
  }
  return data;
}
