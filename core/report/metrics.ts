import { formatChange, wordFor } from "../experiment/statistics/summary.ts";
import type { Metrics, Report } from "../flow/run-report.ts";

const SHOWN = ["periodNs", "worstSlackNs", "tnsNs", "areaUm2", "hpwlUm", "violations"];
const UNITS: readonly (readonly [suffix: RegExp, unit: string])[] = [
  [/Ns$/, "ns"],
  [/Um2$/, "µm²"],
  [/Um$/, "µm"],
  [/Uw$/, "µW"],
  [/^seconds$/, "s"],
];

/** The keys of the metrics that tables of a run have room for. */
export function shownMetrics({ before, after }: Report): string[] {
  return SHOWN.filter((key) => key in before || key in after);
}

function unitOf(key: string): string {
  return UNITS.find(([suffix]) => suffix.test(key))?.[1] ?? "";
}

export function titleOf(key: string): string {
  return unitOf(key) === "" ? wordFor(key) : `${wordFor(key)} (${unitOf(key)})`;
}

/** Empty for a slack, whose percentages mislead near zero. */
export function relativeChange(key: string, before: Metrics, after: Metrics): string {
  return /SlackNs$/.test(key) || !before[key] || !(key in after) ? "" : formatChange(after[key] / before[key]);
}

/** Above zero if a change is for the better. Slacks should rise, and all else fall. */
export function gainOf(key: string, before: Metrics, after: Metrics): number {
  return (/SlackNs$|^tnsNs$/.test(key) ? 1 : -1) * (after[key] - before[key]);
}
