/** @jsxImportSource react */
import { EditorContent, useEditor } from "@tiptap/react";
import StarterKit from "@tiptap/starter-kit";
import { type ReactNode, startTransition, useOptimistic } from "react";

export const ssr = false;

interface EditorProps {
  notes: { id: number; text: string }[];
  onAdd(text: string): Promise<void>;
}

export function Editor({ notes, onAdd }: EditorProps): ReactNode {
  const editor = useEditor({
    extensions: [StarterKit],
    injectCSS: false,
    editorProps: {
      attributes: { class: "pw-input editor", role: "textbox", "aria-label": "Note", "aria-multiline": "true" },
    },
  });
  const [shown, showAhead] = useOptimistic(notes, (all, text: string) => [...all, { id: -all.length, text }]);
  function add(): void {
    const text = editor.getText().trim();
    if (!text) return;
    editor.commands.clearContent();
    startTransition(async () => {
      showAhead(text);
      await onAdd(text).catch(() => editor.commands.insertContent({ type: "text", text }));
    });
  }
  return (
    <>
      <EditorContent editor={editor} />
      <div className="toolbar">
        <button
          type="button"
          className="pw-button pw-secondary"
          onClick={() => editor.chain().focus().toggleBold().run()}
        >
          Bold
        </button>
        <button type="button" className="pw-button pw-primary" onClick={add}>
          Add note
        </button>
      </div>
      <ul aria-label="Notes">
        {shown.map(({ id, text }) => (
          <li key={id} className={id < 0 ? "muted" : undefined}>
            {text}
          </li>
        ))}
      </ul>
    </>
  );
}
