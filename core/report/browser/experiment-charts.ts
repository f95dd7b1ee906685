import * as Plot from "@observablehq/plot";
import type { ExperimentData, IntervalData, TrajectoryData } from "../html/page-data.ts";
import { chart, choice, colour } from "./dom.ts";

/** Only the leading arms get colours of their own. More could not be told apart. */
const PALETTE = ["#4269d0", "#e8892b", "#3ca951", "#a463f2", "#d94f70", "#1aa6a6"];
const CHARACTER_PX = 6.2;

function percent(ratio: number): string {
  return `${ratio > 1 ? "+" : ""}${Number((100 * (ratio - 1)).toPrecision(3))}%`;
}

export function drawExperiment(data: ExperimentData): void {
  choice("metric-choice", data.intervals, (intervals, metric) =>
    chart("intervals", (width) => forest(intervals, metric, width)),
  );
  const byMetric = new Map(data.intervals);
  for (const [id, x, y] of data.tradeOffs) {
    const ratiosOf = (metric: string) => new Map(byMetric.get(metric)?.map(({ arm, ratio }) => [arm, ratio]));
    const [xs, ys] = [ratiosOf(x), ratiosOf(y)];
    const arms = data.arms.filter((arm) => xs.has(arm) && ys.has(arm)).reverse();
    chart(id, (width) =>
      Plot.plot({
        ...frame(width, data.arms),
        x: { label: x, tickFormat: percent, inset: 16, ticks: 6 },
        y: { label: y, tickFormat: percent, inset: 16, grid: true, nice: true },
        marks: [
          Plot.dot(arms, {
            x: (arm) => xs.get(arm),
            y: (arm) => ys.get(arm),
            fill: (arm) => arm,
            r: 5,
            title: (arm) => arm,
          }),
        ],
      }),
    );
  }
  choice("design-choice", data.trajectories, (points) =>
    chart("trajectories", (width) => trajectories(data, points, width)),
  );
}

function frame(width: number, arms: readonly string[]): Plot.PlotOptions {
  const color = { domain: arms.slice(0, PALETTE.length), range: PALETTE, unknown: colour("faint"), legend: true };
  return { width, height: 320, marginTop: 28, marginLeft: 56, marginBottom: 36, color };
}

function forest(intervals: readonly IntervalData[], metric: string, width: number): Element {
  const longest = Math.max(...intervals.map(({ arm }) => arm.length));
  const marginLeft = Math.min(16 + CHARACTER_PX * longest, width / 2);
  const tint = ({ verdict }: IntervalData): string => colour(verdict === "reference" ? "text" : verdict);
  return Plot.plot({
    width,
    height: 60 + 22 * intervals.length,
    marginLeft,
    marginBottom: 36,
    x: { label: `change in ${metric}`, tickFormat: percent, grid: true, inset: 12 },
    y: { domain: intervals.map(({ arm }) => arm), label: null },
    marks: [
      Plot.axisY({ tickSize: 0, fontSize: 12, lineWidth: marginLeft / 12, textOverflow: "ellipsis" }),
      Plot.ruleX([1]),
      Plot.ruleY(intervals, {
        y: "arm",
        x1: "low",
        x2: "high",
        stroke: tint,
        strokeWidth: 3,
        filter: ({ low }) => low !== null,
      }),
      Plot.dot(intervals, {
        y: "arm",
        x: "ratio",
        fill: tint,
        r: 4.5,
        title: (one) => `${percent(one.ratio)}, ${one.verdict}`,
      }),
    ],
  });
}

function trajectories(data: ExperimentData, points: readonly TrajectoryData[], width: number): Element {
  // The leaders are drawn last, on top.
  const ordered = points.toSorted((a, b) => data.arms.indexOf(b.arm) - data.arms.indexOf(a.arm));
  const position = { x: "seconds", y: "value" };
  return Plot.plot({
    ...frame(width, data.arms),
    x: { label: "time (s)" },
    y: { label: data.trajectoryTitle, grid: true, nice: true },
    marks: [
      Plot.line(ordered, { ...position, z: "arm", stroke: "arm" }),
      Plot.dot(ordered, { ...position, fill: "arm", title: ({ arm, step }) => `${arm}: ${step}` }),
    ],
  });
}
