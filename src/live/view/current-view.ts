import { currentComponent } from "../../../runtime/hooks/call-component.ts";
import { View } from "./view.ts";

/** The view of the component that is rendering. */
export function currentView(caller: string): View {
  const { host } = currentComponent(caller).tree;
  if (host instanceof View) return host;
  throw new Error(`${caller} needs a page. It cannot be used in renderToString or in _document.tsx.`);
}
