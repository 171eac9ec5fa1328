import { syncFields, touch } from "../../../fields/sync.ts";

/** A reset goes back to the defaults, which a password or a textarea may lack. */
export function syncAfterReset({ target: form }: Event): void {
  setTimeout(() => {
    if (form instanceof HTMLFormElement) for (const field of form.elements) touch(field);
    syncFields();
  });
}
