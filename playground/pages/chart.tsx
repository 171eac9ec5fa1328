import { type Child, Head, useEffect, useState, useWidget } from "pagewire";
import chart, { type Sample } from "../chart.client.ts";

function measure(): Sample {
  return { time: Date.now(), megabytes: Number((process.memoryUsage().heapUsed / 2 ** 20).toFixed(2)) };
}

export default function Chart(): Child {
  const [samples, setSamples] = useState(() => [measure()]);
  const [picked, setPicked] = useState<number>();
  const widget = useWidget(chart, { props: { samples }, onMessage: (sample) => setPicked(Number(sample.megabytes)) });

  useEffect(() => {
    const timer = setInterval(() => setSamples((earlier) => [...earlier.slice(-59), measure()]), 500);
    return () => clearInterval(timer);
  }, []);

  return (
    <>
      <Head>
        <title>Live chart</title>
      </Head>
      <h1>Live chart</h1>
      <p class="muted">The server's heap, drawn by uPlot.</p>
      <div {...widget.props} role="img" aria-label="The server's heap over the last 30 seconds" />
      <p role="status">{picked === undefined ? "Click a point." : `You picked ${picked} MB.`}</p>
    </>
  );
}
