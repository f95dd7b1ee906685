import type { Metrics, Report } from "../flow/run-report.ts";
import { columns, formatNumber } from "./format.ts";

const SHOWN = [
  ["periodNs", "period (ns)"],
  ["worstSlackNs", "worst slack (ns)"],
  ["tnsNs", "TNS (ns)"],
  ["areaUm2", "area (µm²)"],
  ["hpwlUm", "wire (µm)"],
  ["violations", "violations"],
] as const;

/** The design before the flow, after each step, and at the end. */
export function formatRun({ before, after, steps, seconds, interrupted }: Report): string {
  const shown = SHOWN.filter(([key]) => key in before || key in after);
  const values = (metrics: Metrics): string[] => shown.map(([key]) => formatNumber(metrics[key]));
  const change = (key: string): string => {
    // A percentage of slack misleads near zero.
    if (key === "worstSlackNs" || !before[key] || after[key] === undefined) return "";
    const percent = 100 * (after[key] / before[key] - 1);
    return `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;
  };
  const rows = [
    ["step", ...shown.map(([, title]) => title), "time (s)", ""],
    ["input", ...values(before)],
    ...steps.map((step) => [
      step.id ?? step.use,
      ...(step.outcome === "kept" ? values(step.after) : shown.map(() => "")),
      step.seconds.toFixed(1),
      step.outcome === "kept" ? "" : [step.outcome, step.reason ?? []].flat().join(": "),
    ]),
    ["result", ...values(after), seconds.toFixed(1), interrupted ? "interrupted: the best design so far" : ""],
    ["change", ...shown.map(([key]) => change(key))],
  ];
  return columns(rows, `l${"r".repeat(shown.length + 1)}l`);
}
