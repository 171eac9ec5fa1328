import type { Hole } from "../../dom/holes.ts";

const observer = new IntersectionObserver((entries) => {
  for (const { isIntersecting, target } of entries) if (isIntersecting) target.dispatchEvent(new Event("visible"));
});

/** Makes an element fire `visible` each time that it is scrolled into view, or gets its handler there. */
export default function visible({ element, value }: Hole): void {
  observer[value ? "observe" : "unobserve"](element as Element);
}
