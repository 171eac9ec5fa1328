import type { ListenerHole } from "../../dom/holes.ts";
import { defineChunk } from "../../loader/chunks.ts";

const observer = new IntersectionObserver((entries) => {
  for (const { isIntersecting, target } of entries) if (isIntersecting) target.dispatchEvent(new Event("visible"));
});

/** Makes an element fire `visible` each time that it is scrolled into view, or gets its handler there. */
function listen({ element, value }: ListenerHole): void {
  observer[value ? "observe" : "unobserve"](element);
}

defineChunk("visible", { listen });
