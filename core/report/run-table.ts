import { counted } from "../experiment/statistics/summary.ts";
import type { Metrics, Report, StepReport } from "../flow/run/run-report.ts";
import { columns, formatNumber } from "./format.ts";
import { relativeChange, shownMetrics, titleOf } from "./metrics.ts";
import { formatWires } from "./wire-report.ts";

/** The steps that tables list. Only `report.json` has those that were skipped. */
export function stepsRun({ steps }: Report): StepReport[] {
  return steps.filter(({ outcome }) => outcome !== "skipped");
}

/** The design before the flow, after each step that ran, and at the end. */
export function formatRun(report: Report): string {
  const { before, after, seconds, interrupted } = report;
  const shown = shownMetrics(report);
  const values = (metrics: Metrics): string[] => shown.map((key) => formatNumber(metrics[key]));
  const rows = [
    ["step", ...shown.map((key) => titleOf(key, before)), "time (s)", ""],
    ["input", ...values(before)],
    ...stepsRun(report).map((step) => [
      step.id ?? step.use,
      ...(step.outcome === "kept" ? values(step.after) : shown.map(() => "")),
      step.seconds.toFixed(1),
      step.outcome === "kept" ? "" : [step.outcome, step.reason ?? []].flat().join(": "),
    ]),
    ["result", ...values(after), seconds.toFixed(1), interrupted ? "interrupted: the best design so far" : ""],
    ["change", ...shown.map((key) => relativeChange(key, before, after))],
  ];
  return [columns(rows, `l${"r".repeat(shown.length + 1)}l`), ...caveatsOf(report)].join("\n");
}

/** What a reader must know to trust a run's figures, as sentences. */
export function caveatsOf({ wireModel, clockViolations }: Report): string[] {
  return [
    wireModel && `Wire model: ${formatWires(wireModel)}.`,
    clockViolations && `Clock nets, which no step edits, have ${counted(clockViolations, "more limit violation")}.`,
  ].filter((sentence) => typeof sentence === "string");
}
