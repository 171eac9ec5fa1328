/** A script has added classes or styles of its own to an element, so only the server's are swapped. */
export default function merge(element: HTMLElement, name: string, previous: unknown, next: unknown): void {
  const scratch = document.createElement("p");
  const { classList, style } = scratch;
  [previous, next].forEach((text, adding) => {
    scratch.className = style.cssText = (text ?? "") as string;
    for (const item of name === "class" ? classList : style) {
      if (name === "class") element.classList.toggle(item, adding > 0);
      else element.style.setProperty(item, adding ? style.getPropertyValue(item) : "", style.getPropertyPriority(item));
    }
  });
}
