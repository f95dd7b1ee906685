import type { Report } from "../flow/run/run-report.ts";
import { columns, formatNumber } from "./format.ts";

export const MOVE_HEADINGS = ["move", "in step", "visits", "tried", "kept", "gain (ns)", "time (s)"];
export const MOVE_ALIGNMENT = "llrrrrr";

/** A row for each move of each step that was kept. */
export function moveRows({ steps }: Report): string[][] {
  return steps.flatMap(({ id, use, outcome, moves = {} }) =>
    Object.entries(outcome === "kept" ? moves : {}).map(([name, { visits, tried, kept, gainNs, seconds }]) => [
      name,
      id ?? use,
      ...[visits, tried, kept].map(String),
      formatNumber(gainNs, 3),
      seconds.toFixed(1),
    ]),
  );
}

export function formatMoves(report: Report): string | undefined {
  const rows = moveRows(report);
  return rows.length === 0 ? undefined : columns([MOVE_HEADINGS, ...rows], MOVE_ALIGNMENT);
}
