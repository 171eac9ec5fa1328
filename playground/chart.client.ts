import { defineWidget } from "pagewire/client";
import Plot from "uplot";
import "uplot/dist/uPlot.min.css";

export interface Sample {
  time: number;
  megabytes: number;
}

const HEIGHT = 260;

const columns = (samples: Sample[]): Plot.AlignedData => [
  samples.map(({ time }) => time / 1000),
  samples.map(({ megabytes }) => megabytes),
];

/** Sends the sample that the user clicks. */
export default defineWidget<{ samples: Sample[] }, Sample>({
  mount(element, { props, send }) {
    let { samples } = props;
    const axis = { stroke: () => getComputedStyle(element).color, grid: { stroke: "#8883" } };
    const series = [{}, { label: "Heap, MB", stroke: "#5b6cff", fill: "#5b6cff22", width: 2 }];
    const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: HEIGHT });
    const plot = new Plot(
      { ...size(), series, axes: [axis, axis], legend: { show: false } },
      columns(samples),
      element,
    );
    const resizing = new ResizeObserver(() => plot.setSize(size()));
    resizing.observe(element);
    plot.over.addEventListener("click", () => plot.cursor.idx != null && send(samples[plot.cursor.idx]));
    return {
      update(next) {
        samples = next.samples;
        plot.setData(columns(samples));
      },
      destroy() {
        resizing.disconnect();
        plot.destroy();
      },
    };
  },
});
