import { type Child, Head, useState } from "pagewire";

export default function Counter(): Child {
  const [count, setCount] = useState(0);
  return (
    <>
      <Head>
        <title>Counter</title>
      </Head>
      <h1>Counter</h1>
      <p>
        Count: <output class="count">{count}</output>
      </p>
      <button type="button" class="pw-button pw-primary" onClick={() => setCount(count + 1)}>
        Add one
      </button>
    </>
  );
}
