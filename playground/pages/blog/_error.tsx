import { type Child, type ErrorProps, Head } from "pagewire";

export default function BlogError({ status, message }: ErrorProps): Child {
  return (
    <>
      <Head>
        <title>{message}</title>
      </Head>
      <h1>{message}</h1>
      <p class="muted">Error {status}</p>
    </>
  );
}
