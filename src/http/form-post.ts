import { ControlFlow, httpError } from "../../runtime/control-flow.ts";
import type { Attributes } from "../../runtime/elements/generic-element.ts";
import type { EventHandler } from "../../runtime/jsx/events.ts";
import { pin } from "../../runtime/memo/stand-in.ts";
import { FORM_FIELD } from "../../runtime/protocol.ts";
import { ownerOf } from "../../runtime/tree/nodes.ts";
import { Loads, newestLoad, refresh } from "../live/loads/navigation.ts";
import { Handover } from "../live/recovery/handover.ts";
import { eventObject } from "../live/view/event-object.ts";
import { renderInFull } from "../live/view/hold.ts";
import { Run } from "../live/view/run.ts";
import type { View } from "../live/view/view.ts";
import { errorPage } from "../routing/page.ts";
import { namedForms } from "./form-ids.ts";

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

/** Runs the `onSubmit` of the form that a plain POST names. Returns the state to put into the answer's forms. */
export async function submitForm(view: View, fields: [string, string][]): Promise<string | undefined> {
  const [id, state] = fields.findLast(([name]) => name === FORM_FIELD)?.[1].split(".") ?? [];
  const handover = state ? new Handover(view, state, view.session.stored) : undefined;
  await renderInFull(view, true, () => view.render(false, handover));
  view.tree.restorer = undefined;
  if (view.page.error || view.peekFeature(Loads)?.redirect) return undefined;
  const form = [...namedForms(view.tree)].find(([, name]) => name === id)?.[0];
  if (!form) throw httpError(400, "This form is no longer on the page. Go back, reload it and try again.");

  const handler = (form.values[0] as Attributes)["@submit"] as EventHandler;
  const run = new Run(view, 0, 0);
  run.element = form;
  pin(form);
  const sessionBefore = view.session.state;
  const cookiesBefore = view.visitor.cookies;
  try {
    await run.call(() => handler(eventObject("@submit", { form: fields.filter(([name]) => name !== FORM_FIELD) })));
  } catch (error) {
    view.report(error, "handler", ownerOf(form));
    // With no script to keep the page working, silence would look like success.
    if (!(error instanceof ControlFlow)) view.show(errorPage(view.page, error, view.dev));
  }
  run.endHandler();
  await newestLoad(view);
  const hasChanged = view.session.state !== sessionBefore || view.visitor.cookies !== cookiesBefore;
  if (hasChanged && !view.peekFeature(Loads)?.redirect) await refresh(view);
  await renderInFull(view, true);
  return view.saver.forHtml(true, MAX_STATE_BYTES);
}
