import { ControlFlow, httpError, Refusal } from "../../../runtime/control-flow.ts";
import type { EventHandler, FormEvent } from "../../../runtime/elements/events.ts";
import { refusalHandlerOf } from "../../../runtime/elements/listener.ts";
import { FORM_FIELD } from "../../../runtime/protocol.ts";
import { type MountedElement, ownerOf } from "../../../runtime/tree/nodes.ts";
import { OpenedCheckpoint } from "../../live/checkpoint/open.ts";
import { eventObject } from "../../live/events/event-object.ts";
import { refresh } from "../../live/navigation/navigation.ts";
import { Navigation } from "../../live/navigation/navigation-state.ts";
import { eventName } from "../../live/view/around.ts";
import { renderInFull, renderTree } from "../../live/view/render.ts";
import { Run } from "../../live/view/run.ts";
import { endPart } from "../../live/view/run-handler.ts";
import type { View } from "../../live/view/view.ts";
import { errorPage } from "../../routing/page.ts";
import { within } from "../../routing/work/work.ts";
import { namedForms } from "./form-ids.ts";
import { checkOwner } from "./form-owner.ts";

/** A larger state would make each form in the page as large. */
const MAX_STATE_BYTES = 16 * 1024;

/** The fields as the client would have sent them: a file by its name, and line breaks as the field had them. */
export async function readForm(request: Request): Promise<[string, string][]> {
  let form: FormData;
  try {
    form = await request.formData();
  } catch {
    throw httpError(400, "Bad Request: a page takes a POST only from one of its forms.");
  }
  return Array.from(form, ([name, value]) => [
    name,
    typeof value === "string" ? value.replaceAll("\r\n", "\n") : value.name,
  ]);
}

/** What a plain POST leaves for its answer. */
export interface Submitted {
  /** Goes into each form, so that the next plain POST finds the page as this one leaves it. */
  state?: string;
  /** `message` is undefined if the form shows it by itself. */
  refusal?: { message: string | undefined; form: MountedElement; fields: [string, string][] };
}

/** Runs the `onSubmit` of the form that a plain POST names. */
export async function submitForm(view: View, fields: [string, string][]): Promise<Submitted> {
  const [id, state, owner] = fields.findLast(([name]) => name === FORM_FIELD)?.[1].split(".") ?? [];
  checkOwner(view, owner);
  const restored = state ? new OpenedCheckpoint(view, state, view.session.stored) : undefined;
  await renderInFull(view, true, () => renderTree(view, false, restored));
  view.tree.restorer = undefined;
  if (view.page.error || view.peekFeature(Navigation)?.redirect) return {};
  const form = [...namedForms(view.tree)].find(([, name]) => name === id)?.[0];
  if (!form) throw httpError(400, "This form is no longer on the page. Go back, reload it and try again.");

  const handler = form.attributesAt(0)["@submit"] as EventHandler;
  const run = new Run(view, 0);
  run.listener = { element: form, hole: 0, name: "@submit" };
  const sessionBefore = view.session.state;
  const cookiesBefore = view.visitor.cookies;
  const event = eventObject("@submit", { form: fields.filter(([name]) => name !== FORM_FIELD) }) as FormEvent;
  const work = view.workOf("event", eventName(run.listener));
  run.onRefusal = (message) => refusalHandlerOf(handler)?.(message, event.formData) === true;
  let refusal: Submitted["refusal"];
  try {
    await run.call(() => view.perform(work, () => handler(event)));
    await run.submit;
  } catch (error) {
    if (error instanceof Refusal) {
      const isShown = run.call(() => run.onRefusal?.(error.message));
      refusal = { message: isShown ? undefined : error.message, form, fields };
    } else within(work, () => view.report(error, "handler", ownerOf(form)));
    // With no script to keep the page working, silence would look like success.
    if (!(error instanceof ControlFlow)) view.show(errorPage(view.page, error, view.dev));
  }
  endPart(view, run, true);
  await view.loading;
  const hasChanged = view.session.state !== sessionBefore || view.visitor.cookies !== cookiesBefore;
  if (hasChanged && !view.peekFeature(Navigation)?.redirect) await refresh(view);
  await renderInFull(view, true);
  return { state: view.checkpoint.forHtml(true, MAX_STATE_BYTES), refusal };
}
