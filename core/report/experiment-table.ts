import type { Comparison, Results } from "../experiment/results.ts";
import { formatChange, formatInterval, wordFor } from "../experiment/statistics/summary.ts";
import { columns } from "./format.ts";
import { standingsOf } from "./standings.ts";

export function formatVerdict({ verdict, runsNeeded }: Comparison): string {
  return runsNeeded ? `${verdict}: needs about ${runsNeeded} runs` : verdict;
}

/** The arms against a reference, then every failed run, and last the verdict. */
export function formatResults(results: Results): string {
  const { reference, standings } = standingsOf(results);
  const others = standings.filter(({ arm }) => arm !== reference);
  const ofOne = (): string =>
    columns(
      others[0].comparisons.map((one) => [
        wordFor(one.metric),
        formatChange(one.ratio),
        formatInterval(one),
        formatVerdict(one),
      ]),
      "lrrl",
    );
  const ofMany = (): string =>
    columns(
      [
        ["", ...results.metrics.map((metric) => `${wordFor(metric)} `), "verdict"],
        ...standings.map(({ arm, comparisons, decision }) => [
          arm,
          ...comparisons.map(({ ratio, verdict }) => formatChange(ratio) + (verdict === "unresolved" ? "?" : " ")),
          decision === undefined ? "" : formatVerdict(decision),
        ]),
      ],
      `l${"r".repeat(results.metrics.length)}l`,
    );
  const failures = results.runs
    .filter(({ status }) => status === "failed")
    .map(({ arm, design, seed, error }) => `"${arm}" failed on ${design} with seed ${seed}. ${error}`);
  const table =
    others.length === 1
      ? `"${others[0].arm}" against "${reference}":\n${ofOne()}`
      : `Against "${reference}", with ? where a change is unresolved:\n${ofMany()}`;
  return [table, failures.join("\n"), results.summary].filter((part) => part !== "").join("\n\n");
}
