import { createElement } from "../../runtime/create-element.ts";
import { useEffect, useId, useRef } from "../../runtime/hooks.ts";
import type { Child } from "../../runtime/node.ts";
import { useState } from "../../runtime/state.ts";
import { js } from "../bridge/commands.ts";
import { Button } from "./button.ts";
import { type Extend, useStyled } from "./styled.ts";

function closeButton(label: string, onClick: unknown): Child {
  return createElement(Button, { variant: "ghost", size: "small", class: "pw-close", "aria-label": label, onClick });
}

interface ModalProps {
  title: Child;
  /** Leave it out, and `js.openDialog` opens the modal with no round trip. With it, report back in `onClose`. */
  open?: boolean;
  closeLabel?: string;
}

/**
 * A modal `<dialog>`. It holds the focus, closes on Escape, and gives the focus back.
 *
 * @example
 * <Button onClick={js.openDialog("#help")}>Help</Button>
 * <Modal id="help" title="Help">Ask us anything.</Modal>
 */
export function Modal({ title, open, closeLabel = "Close", children, ...props }: Extend<"dialog", ModalProps>): Child {
  const titleId = useId();
  return useStyled(
    "dialog",
    "pw-modal",
    { "aria-labelledby": titleId, ...props, ...(open !== undefined && { open: open && "modal" }) },
    createElement("h2", { id: titleId }, title),
    children,
    // Last, so that the focus starts on the content.
    closeButton(closeLabel, js.closeDialog()),
  );
}

interface ToastProps {
  tone?: "info" | "success" | "danger";
  /** The user has closed it, or its time is up: clear the message. Without this it has no button and stays. */
  onDismiss?(): unknown;
  /** In milliseconds; 0 is for ever. Default: 6000, and for `danger` 0. */
  duration?: number;
  closeLabel?: string;
}

/**
 * A message in the corner of the window, shown while it has children. Keep it mounted, so that screen readers hear it.
 *
 * @example
 * <Toast tone="success" onDismiss={() => setMessage("")}>{message}</Toast>
 */
export function Toast({
  tone = "info",
  onDismiss,
  duration = tone === "danger" ? 0 : 6000,
  closeLabel = "Dismiss",
  children,
  ...props
}: Extend<"div", ToastProps>): Child {
  const shown = Boolean(children);
  const dismiss = useRef(onDismiss);
  dismiss.current = onDismiss;
  // Markup is a new object in each render, so only a new text can start the time again.
  const text = typeof children === "string" ? children : shown;
  const [expired, setExpired] = useState(0, { restore: false });
  useEffect(() => {
    if (!shown || duration <= 0) return;
    const timer = setTimeout(() => setExpired((count) => count + 1), duration);
    return () => clearTimeout(timer);
  }, [text, duration]);
  // In an effect rather than the timer, so that what it throws belongs to this view.
  useEffect(() => {
    if (expired) return Promise.resolve(dismiss.current?.()).then(() => undefined) as never;
  }, [expired]);
  return useStyled(
    "div",
    `pw-toast pw-${tone}`,
    { role: tone === "danger" ? "alert" : "status", "data-shown": shown ? "" : undefined, ...props },
    shown && createElement("div", null, children),
    shown && onDismiss && closeButton(closeLabel, () => onDismiss()),
  );
}
