// The fields of the events that few pages listen to. src/live/wire/required-chunks.ts lists their types.

import { details } from "../../events/event-data.ts";

/** They tell how far an element has scrolled. */
const SCROLLING = ["scroll", "scrollend", "resize"];

/** They bring text from elsewhere. */
const TRANSFERRING = ["paste", "drop"];

details.add = (event, control, pick) => {
  const { type, clipboardData, dataTransfer } = event;
  pick(event, "deltaX deltaY deltaMode animationName propertyName");
  if (type.includes("pointer")) pick(event, "pointerId pointerType pressure");
  if (SCROLLING.includes(type)) pick(control, "scrollTop scrollLeft scrollHeight scrollWidth clientHeight clientWidth");
  if (TRANSFERRING.includes(type)) pick({ text: (clipboardData ?? dataTransfer)?.getData("text") }, "text");
  pick(control, "currentTime duration volume playbackRate paused muted");
  pick(document, "hidden");
};
