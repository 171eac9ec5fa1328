import { type Child, Head, type PageProps, useForm, useQuery } from "pagewire";
import { Button, Card, Field, Form, Stack, Textarea } from "pagewire/ui";
import { z } from "zod";
import { addComment, setOpen, thread } from "../../../tracker/issues.ts";
import { useMember } from "../../../tracker/use-member.ts";

export const params = { id: /\d{1,15}/ };

const comment = z.object({
  text: z.string().trim().min(1, "Write a comment.").max(5000, "Use 5,000 characters at most."),
});

export default function IssuePage({ params }: PageProps): Child {
  const issue = useQuery(thread, Number(params.id));
  const member = useMember();
  const form = useForm(comment, {
    async onSubmit({ text }) {
      await addComment(issue.id, member, text);
      form.reset();
    },
  });
  return (
    <>
      <Head>
        <title>{issue.title}</title>
      </Head>
      <h1>{issue.title}</h1>
      <p class="muted">
        {issue.open ? "Open" : "Closed"} · {issue.priority} priority · by {issue.author}
      </p>
      <p>{issue.body}</p>
      {issue.files.map(({ id, name }) => (
        <a key={id} href={`/tracker/files/${id}`}>
          {name}
        </a>
      ))}
      {issue.comments.map(({ id, author, text }) => (
        <Card key={id} as="article">
          <b>{author}</b>
          <p>{text}</p>
        </Card>
      ))}
      <Form form={form}>
        <Field label="Comment">
          <Textarea name="text" />
        </Field>
        <Stack row>
          <Button type="submit">Send</Button>
          <Button onClick={() => setOpen(issue.id, !issue.open)}>{issue.open ? "Close issue" : "Reopen"}</Button>
        </Stack>
      </Form>
    </>
  );
}
