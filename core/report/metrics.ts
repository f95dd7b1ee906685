import { formatChange, wordFor } from "../experiment/statistics/summary.ts";
import type { Metrics, Report } from "../flow/run/run-report.ts";

const SHOWN = [
  "periodNs",
  "worstSlackNs",
  "tnsNs",
  "areaUm2",
  "hpwlUm",
  "cut",
  "violations",
  "powerUw",
  "wirePowerUw",
  "heatingUw",
];
/** With no Liberty library there are no limits, and mostly no clock to have slack against. */
const SHOWN_OF_LOGIC = ["periodNs", "areaUm2", "cells", "cut"];
const SHOWN_OF_FPGA = ["periodNs", "hpwlUm", "luts", "clusters"];
const UNITS: readonly (readonly [suffix: RegExp, unit: string])[] = [
  [/Ns$/, "ns"],
  [/Um2$/, "µm²"],
  [/Um$/, "µm"],
  [/Uw$/, "µW"],
];

/** The keys of the metrics that tables of a run have room for. */
export function shownMetrics({ before, after }: Report): string[] {
  const shown = "luts" in before ? SHOWN_OF_FPGA : isUnitless(before) ? SHOWN_OF_LOGIC : SHOWN;
  return shown.filter((key) => key in before || key in after);
}

/** Whether a design's figures are in its delay model's own units, whatever their keys say. */
export function isUnitless(metrics: Metrics): boolean {
  return "period" in metrics;
}

/** A metric's name with its unit, for the design that `metrics` are of. */
export function titleOf(key: string, metrics: Metrics): string {
  if ("luts" in metrics && key === "hpwlUm") return `${wordFor(key)} (tiles)`;
  const unit = isUnitless(metrics) ? undefined : UNITS.find(([suffix]) => suffix.test(key))?.[1];
  return unit === undefined ? wordFor(key) : `${wordFor(key)} (${unit})`;
}

/** Empty for a slack, whose percentages mislead near zero. */
export function relativeChange(key: string, before: Metrics, after: Metrics): string {
  return /SlackNs$/.test(key) || !before[key] || !(key in after) ? "" : formatChange(after[key] / before[key]);
}

/** Above zero if a change is for the better. Slacks should rise, and all else fall. */
export function gainOf(key: string, before: Metrics, after: Metrics): number {
  return (/SlackNs$|^tnsNs$/.test(key) ? 1 : -1) * (after[key] - before[key]);
}
