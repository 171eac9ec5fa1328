/** Opens or closes a dialog through its methods, since the attribute alone neither makes nor ends a modal. */
export default function dialog(element: HTMLDialogElement, open: boolean | "modal"): void {
  const modal = open === "modal";
  if (!open) element.close();
  else if (element.isConnected && (!element.open || modal !== element.matches(":modal"))) {
    // The first HTML can only say `open`. Closing that to open it as a modal would fire a close event.
    if (element.matches(":modal")) element.close();
    else element.open = false;
    element[modal ? "showModal" : "show"]();
  }
}
