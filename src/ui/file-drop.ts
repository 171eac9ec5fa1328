import { createElement } from "../../runtime/create-element.ts";
import type { Child } from "../../runtime/node.ts";
import type { UploadedFile, UploadHandle } from "../uploads/types.ts";
import { Button } from "./button.ts";
import { Progress } from "./content.ts";
import { useControl } from "./controls.ts";
import { errorMessage } from "./form.ts";
import { type Extend, useStyled } from "./styled.ts";

interface FileDropProps {
  upload: UploadHandle;
  /** The text in the zone. */
  children?: Child;
  /** False leaves the list of files to you. */
  list?: boolean;
  /** Met by a file that has not failed. */
  required?: boolean;
  disabled?: boolean;
  cancelLabel?: string;
  removeLabel?: string;
}

function sizeText(bytes: number): string {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

function fileRow(file: UploadedFile, action: string): Child {
  const { id, name, url, preview, status } = file;
  return createElement(
    "li",
    { key: id },
    preview && status !== "error" ? createElement("img", { src: preview, alt: "" }) : null,
    createElement(
      "div",
      null,
      createElement(url ? "a" : "span", { href: url, target: url && "_blank" }, name),
      status === "uploading" && createElement(Progress, { value: file.progress, "aria-label": name }),
      status === "done" && createElement("p", { class: "pw-hint" }, sizeText(file.size)),
      errorMessage(undefined, file.error),
    ),
    createElement(
      Button,
      { variant: "ghost", size: "small", "aria-label": `${action} ${name}`, onClick: () => file.remove() },
      action,
    ),
  );
}

/**
 * Takes files that are picked, dropped or pasted, and lists them with their progress and errors.
 *
 * @example
 * const upload = useUpload({ accept: "image/*" });
 * <FileDrop upload={upload}>Add photos</FileDrop>;
 */
export function FileDrop({
  upload,
  children = "Choose files, or drop them here",
  list = true,
  required,
  disabled,
  cancelLabel = "Cancel",
  removeLabel = "Remove",
  id,
  ...props
}: Extend<"div", FileDropProps>): Child {
  const missing = required && upload.files.every(({ status }) => status === "error");
  const input = createElement("input", {
    ...useControl({ id } as object),
    ...upload.input,
    required: missing,
    disabled,
  });
  const rows = upload.files.map((file) => fileRow(file, file.status === "uploading" ? cancelLabel : removeLabel));
  return useStyled(
    "div",
    "pw-file-drop",
    props,
    createElement("label", disabled ? null : upload.dropZone, input, children),
    list && rows.length > 0 && createElement("ul", null, rows),
  );
}
