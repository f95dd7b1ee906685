import * as Plot from "@observablehq/plot";
import type { RunData } from "../html/page-data.ts";
import { chart, colour } from "./dom.ts";

const MOST_LABELS = 12;

export function drawRun({ progress, stepNames, histograms }: RunData): void {
  const stride = Math.ceil(stepNames.length / MOST_LABELS);
  const ticks = stepNames.flatMap((_, step) => (step % stride === 0 ? step : []));
  for (const { id, values } of progress) {
    const points = values.map((value, step) => ({ value, step, name: stepNames[step] }));
    chart(id, (width) =>
      Plot.plot({
        width,
        height: 220,
        marginLeft: 52,
        marginBottom: 62,
        x: { ticks, tickFormat: (step) => stepNames[step], tickRotate: -35, label: null, inset: 12 },
        y: { grid: true, label: null, nice: true },
        marks: [
          Plot.line(points, { x: "step", y: "value", stroke: colour("accent") }),
          Plot.dot(points, {
            x: "step",
            y: "value",
            fill: colour("accent"),
            title: (one) => `${one.name}: ${one.value}`,
          }),
        ],
      }),
    );
  }

  const tallest = Math.max(...histograms.map(({ count }) => count));
  for (const when of ["before", "after"]) {
    const bins = histograms.filter((bin) => bin.when === when);
    const isLate = ({ fromNs, toNs }: (typeof bins)[number]): boolean => fromNs + toNs < 0;
    chart(`slack-${when}`, (width) =>
      Plot.plot({
        width,
        height: 220,
        marginTop: 28,
        marginLeft: 52,
        marginBottom: 36,
        x: { label: "slack (ns)" },
        y: { grid: true, label: "endpoints", domain: [0, tallest] },
        marks: [
          Plot.rectY(bins, {
            x1: "fromNs",
            x2: "toNs",
            y: "count",
            insetRight: 1,
            fill: (bin) => colour(isLate(bin) ? "worse" : "accent"),
            title: "count",
          }),
          Plot.ruleY([0]),
        ],
      }),
    );
  }
}
