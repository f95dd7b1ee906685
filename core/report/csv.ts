import { stringify } from "csv-stringify/sync";
import type { Results } from "../experiment/results.ts";

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
function csvOf(records: readonly object[], columns: readonly string[]): string {
  return stringify([...records], { header: true, columns, escape_formulas: true });
}

/** A row for each run, with every metric that it ended with. */
export function runsCsv({ runs }: Results): string {
  const metrics = new Set(runs.flatMap(({ after }) => Object.keys(after)));
  return csvOf(
    runs.map((run) => ({ ...run.after, ...run })),
    ["arm", "design", "seed", "status", ...metrics, "seconds", "worstEndpoint", "error"],
  );
}

export function comparisonsCsv({ comparisons }: Results): string {
  return csvOf(comparisons, [
    "a",
    "b",
    "metric",
    "ratio",
    "low",
    "high",
    "verdict",
    "pairs",
    "failedPairs",
    "runsNeeded",
  ]);
}
