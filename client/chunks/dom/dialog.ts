import { namedHole } from "../../dom/holes.ts";

/** Opens or closes a dialog through its methods, since the attribute alone neither makes nor ends a modal. */
export default function dialog(element: HTMLDialogElement, wasOpen: boolean): void {
  const open = namedHole(element, ".open")?.value;
  // The user may have closed it while this chunk was on its way.
  if (open == null || (wasOpen && !element.open)) return;
  const modal = open === "modal";
  if (!open) element.close();
  else if (element.isConnected && (!element.open || modal !== element.matches(":modal"))) {
    // The first HTML can only say `open`. Closing that to open it as a modal would fire a close event.
    if (element.matches(":modal")) element.close();
    else element.open = false;
    element[modal ? "showModal" : "show"]();
  }
}
