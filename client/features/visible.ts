const observer = new IntersectionObserver((entries) => {
  for (const { isIntersecting, target } of entries) if (isIntersecting) target.dispatchEvent(new Event("visible"));
});

/** Makes an element fire `visible` each time that it is scrolled into view. */
export default function visible(element: Element): void {
  observer.observe(element);
}
