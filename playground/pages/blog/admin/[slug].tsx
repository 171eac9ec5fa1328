import { type Child, type FormEvent, Head, type LoadContext, notFound, type PageProps, redirect } from "pagewire";
import { Button, Checkbox, Field, Form, Input, Textarea } from "pagewire/ui";
import { findPost, type Post, updatePost } from "../../../blog/posts.ts";

export function load({ params }: LoadContext): Post {
  const post = findPost(params.slug);
  if (!post) throw notFound("There is no such post");
  return post;
}

export default function Edit({ data: post }: PageProps<typeof load>): Child {
  function save({ formData }: FormEvent): void {
    const title = String(formData.get("title")).trim() || post.title;
    updatePost(post.slug, { title, body: String(formData.get("body")), draft: !formData.has("published") });
    throw redirect(`/blog/${post.slug}`);
  }
  return (
    <>
      <Head>
        <title>Edit {post.title}</title>
      </Head>
      <h1>Edit</h1>
      <Form onSubmit={save}>
        <Field label="Title">
          <Input name="title" defaultValue={post.title} maxlength={100} required />
        </Field>
        <Field label="Text">
          <Textarea name="body" rows={10} defaultValue={post.body} />
        </Field>
        <Checkbox name="published" defaultChecked={!post.draft}>
          Published
        </Checkbox>
        <Button type="submit">Save</Button>
      </Form>
    </>
  );
}
