import { channel, useChannel, useState } from "pagewire";

const ticks = channel("ticks");

export default function Broadcast() {
  const [count, setCount] = useState(0);
  useChannel(ticks, setCount);
  return (
    <button type="button" onClick={() => ticks.publish(count + 1)}>
      {count}
    </button>
  );
}
