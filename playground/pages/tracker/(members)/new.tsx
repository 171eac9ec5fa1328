import { type Child, Head, redirect, useForm, useUpload } from "pagewire";
import { Button, Field, FileDrop, Form, Input, Select, Textarea } from "pagewire/ui";
import { z } from "zod";
import { addIssue } from "../../../tracker/issues.ts";
import { useMember } from "../../../tracker/use-member.ts";

const PRIORITIES = ["Low", "Normal", "High"];

const report = z.object({
  title: z.string().trim().min(1, "Enter a title.").max(100, "Use 100 characters at most."),
  body: z.string().max(5000, "Use 5,000 characters at most."),
  priority: z.enum(PRIORITIES),
});

export default function NewIssue(): Child {
  const member = useMember();
  const upload = useUpload({ maxFiles: 3, maxSize: 5_000_000 });
  const form = useForm(report, {
    initial: { priority: "Normal" },
    async onSubmit(values) {
      if (upload.files.some((file) => file.error)) return { "": "Remove the files that were refused." };
      throw redirect(`/tracker/${await addIssue(member, values, upload.files)}`);
    },
  });
  return (
    <>
      <Head>
        <title>New issue</title>
      </Head>
      <h1>New issue</h1>
      <Form form={form}>
        <Field label="Title">
          <Input name="title" />
        </Field>
        <Field label="Description">
          <Textarea name="body" />
        </Field>
        <Field label="Priority">
          <Select name="priority">
            {PRIORITIES.map((priority) => (
              <option key={priority}>{priority}</option>
            ))}
          </Select>
        </Field>
        <Field label="Attachments" hint="Up to 3 files of 5 MB.">
          <FileDrop upload={upload} />
        </Field>
        <Button type="submit">Create</Button>
      </Form>
    </>
  );
}
