import type { Comparison, Run } from "../results.ts";
import { type Analysis, decisionOf } from "./analysis.ts";

const METRIC_WORDS: Readonly<Record<string, string>> = {
  periodNs: "period",
  worstSlackNs: "worst slack",
  tnsNs: "TNS",
  worstHoldSlackNs: "hold slack",
  areaUm2: "area",
  leakageUw: "leakage",
  powerUw: "power",
  wirePowerUw: "wire power",
  heatingUw: "heating",
  peakDensity: "peak density",
  hpwlUm: "wire",
  luts: "LUTs",
  seconds: "time",
};

/** What a sentence calls a metric, given its key. */
export function wordFor(metric: string): string {
  return Object.hasOwn(METRIC_WORDS, metric) ? METRIC_WORDS[metric] : metric;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A ratio as a signed change, with enough digits to show that it is one. */
export function formatChange(ratio: number | null | undefined): string {
  if (ratio === null || ratio === undefined || !Number.isFinite(ratio)) return "-";
  const percent = 100 * (ratio - 1);
  const digits = percent === 0 || Math.abs(percent) >= 1 ? 1 : 2;
  return percent >= 1000 ? `×${ratio.toPrecision(3)}` : `${percent > 0 ? "+" : ""}${percent.toFixed(digits)}%`;
}

export function formatInterval({ low, high }: Comparison): string {
  return low === null ? "no interval" : `${formatChange(low)} to ${formatChange(high)}`;
}

function evidence(comparison: Comparison): string {
  return `${wordFor(comparison.metric)} ${formatChange(comparison.ratio)} (${formatInterval(comparison)})`;
}

function outlook({ runsNeeded, ratio, failedPairs }: Comparison, designCount: number): string {
  if (runsNeeded) return `About ${runsNeeded} runs (${Math.ceil(runsNeeded / 2 / designCount)} seeds) would settle it.`;
  if (failedPairs > 0) return "Failed runs stand in the way of a verdict.";
  return ratio === 1 ? "Their results are the same." : "The difference is too small for more runs to settle.";
}

/** The verdict in words: how the leading arm stands against those that it was compared with. */
export function summarize(analysis: Analysis, runs: readonly Run[]): string {
  const [leader, ...others] = analysis.ranking;
  const designCount = new Set(runs.map(({ design }) => design)).size;
  const decisions = others.flatMap((other) => decisionOf(analysis, other, leader) ?? []);
  const open = decisions.filter(({ verdict }) => verdict !== "better");
  const [closest] = open.length > 0 ? open : decisions;
  const failedCount = runs.filter(({ status }) => status === "failed").length;
  const failures = failedCount > 0 ? ` ${failedCount} of ${counted(runs.length, "run")} failed.` : "";
  const against = `"${closest.a}": ${evidence(closest)}.`;

  if (decisions.length === 1 && open.length === 0) return `"${leader}" is better than ${against}${failures}`;
  if (open.length === 0)
    return `"${leader}" is better than each of the ${decisions.length} others. Against the next best, ${against}${failures}`;
  const beaten = decisions.length - open.length;
  const lead = beaten === 0 ? "" : `"${leader}" is better than ${beaten} of the ${decisions.length} others. `;
  return `${lead}It is unresolved whether "${leader}" is better than ${against} ${outlook(closest, designCount)}${failures}`;
}
