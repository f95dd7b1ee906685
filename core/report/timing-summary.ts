import { type Bound, EARLY, LATE } from "../design/ids.ts";
import { counted } from "../experiment/statistics/summary.ts";
import { measurePower } from "../power/power.ts";
import { engineOf } from "../timing/incremental-timer.ts";
import { checkClockNets } from "../timing/inspect/clock-limits.ts";
import { summarizeWires } from "../timing/inspect/wires.ts";
import type { Limits, LimitViolation } from "../timing/limits.ts";
import type { TimingPath } from "../timing/search/paths.ts";
import type { Timer } from "../timing/timer.ts";
import { columns, formatNumber } from "./format.ts";
import { histogramOf } from "./histogram.ts";
import { pathRecord } from "./path-record.ts";
import { formatUntimed, summarizeUntimed } from "./untimed-report.ts";
import { formatWires } from "./wire-report.ts";

const HISTOGRAM_BINS = 10;
const HISTOGRAM_WIDTH = 40;
const LISTED = 10;

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** The constrained endpoints, worst first. */
function slacksOf(timer: Timer, bound: Bound): { name: string; slackNs: number }[] {
  return timer.endpoints
    .map((pin) => ({ name: timer.design.pinName(pin), slackNs: timer.endpointSlackNs(pin, bound) }))
    .filter(({ slackNs }) => slackNs < Infinity)
    .sort((a, b) => a.slackNs - b.slackNs);
}

/** What `tauten sta --json` prints. A figure that does not apply is null. */
export function summarizeTiming(timer: Timer, limits: Limits, paths: readonly TimingPath[]) {
  const { design } = timer;
  const constrained = slacksOf(timer, LATE);
  const holdSlacksNs = timer.endpoints.map((pin) => timer.endpointSlackNs(pin, EARLY));
  const clockNets = checkClockNets(timer, limits);
  const named = (violations: readonly LimitViolation[], isClock: boolean) =>
    violations.map((violation) => ({ ...violation, pin: design.pinName(violation.pin), isClock }));
  const untimed = summarizeUntimed(timer);
  const { totalUw, ...powers } = measurePower(timer);
  return {
    formatVersion: 1,
    design: design.name,
    clocks: design.constraints.clocks.map(({ name, periodNs }) => ({ name, periodNs })),
    periodNs: finite(timer.periodNs),
    period: finite(timer.logicPeriod),
    worstSlackNs: finite(timer.worstSlackNs),
    tnsNs: timer.tnsNs,
    worstHoldSlackNs: finite(timer.worstHoldSlackNs),
    holdTnsNs: holdSlacksNs.reduce((sum, slackNs) => sum + Math.min(slackNs, 0), 0),
    failingEndpoints: constrained.filter(({ slackNs }) => slackNs < 0).length,
    unconstrainedEndpoints: timer.endpoints.length - constrained.length,
    cells: design.total(() => 1),
    areaUm2: design.areaUm2,
    powerUw: totalUw,
    ...powers,
    histogram: histogramOf(
      constrained.map(({ slackNs }) => slackNs),
      HISTOGRAM_BINS,
    ),
    wireModel: summarizeWires(timer),
    violations: [...named(limits.violations(), false), ...named(clockNets.violations, true)],
    uncheckedClockNets: clockNets.idealNetCount,
    loops: untimed.loops,
    untimed,
    paths: paths.map((path) => pathRecord(engineOf(timer), path)),
    endpoints: Object.fromEntries(constrained.map(({ name, slackNs }) => [name, slackNs])),
    holdEndpoints: Object.fromEntries(slacksOf(timer, EARLY).map(({ name, slackNs }) => [name, slackNs])),
  };
}

export function formatTimingSummary(summary: ReturnType<typeof summarizeTiming>): string {
  const { clocks, histogram, violations } = summary;
  const ns = (value: number | null): string => (value === null ? "-" : `${value.toFixed(4)} ns`);
  const uw = (value: number): string => `${formatNumber(value)} µW`;
  const constrainedCount = Object.keys(summary.endpoints).length;
  const countsByKind = ["slew", "capacitance", "fanout"].map(
    (kind) => `${violations.filter((one) => one.kind === kind).length} ${kind}`,
  );
  const onClockNets = violations.filter(({ isClock }) => isClock).length;
  const clockNotes = [
    ...(onClockNets > 0 ? [`${onClockNets} on clock nets`] : []),
    ...(summary.uncheckedClockNets > 0
      ? [`${counted(summary.uncheckedClockNets, "ideal clock net")} not checked`]
      : []),
  ];
  const overview = [
    ["Design", `${summary.design}, ${summary.cells} cells, ${formatNumber(summary.areaUm2)} µm²`],
    ["Clocks", clocks.map(({ name, periodNs }) => `${name} (${formatNumber(periodNs)} ns)`).join(", ") || "none"],
    ["Wire model", formatWires(summary.wireModel)],
    ["Achieved period", ns(summary.periodNs)],
    ["Setup", `worst slack ${ns(summary.worstSlackNs)}, TNS ${ns(summary.tnsNs)}`],
    ["Hold", `worst slack ${ns(summary.worstHoldSlackNs)}, TNS ${ns(summary.holdTnsNs)}`],
    [
      "Endpoints",
      `${constrainedCount} constrained, ${summary.failingEndpoints} failing setup, ${summary.unconstrainedEndpoints} unconstrained`,
    ],
    [
      "Power",
      `${uw(summary.powerUw)}: internal ${uw(summary.internalUw)}, switching ${uw(summary.switchingUw)}, leakage ${uw(summary.leakageUw)}`,
    ],
    ["Limit violations", [countsByKind.join(", "), ...clockNotes].join("; ")],
  ];
  const tallest = Math.max(...histogram.map(({ count }) => count));
  const bars = histogram.map(({ fromNs, toNs, count }) => [
    fromNs.toFixed(4),
    "to",
    toNs.toFixed(4),
    String(count),
    "#".repeat(Math.ceil((HISTOGRAM_WIDTH * count) / tallest)),
  ]);
  const worst = violations.toSorted((a, b) => b.value / b.limit - a.value / a.limit).slice(0, LISTED);
  const units = { slew: "ns", capacitance: "fF", fanout: "" };
  const violationRows = worst.map(({ kind, pin, value, limit, isClock }) => [
    kind,
    formatNumber(value),
    ">",
    formatNumber(limit),
    units[kind],
    isClock ? `${pin} (clock)` : pin,
  ]);
  return [
    columns(overview, "ll"),
    ...(bars.length > 0 ? [`Setup slack (ns) by endpoint\n${columns(bars, "rlrrl")}`] : []),
    ...(worst.length > 0 ? [`Worst limit violations\n${columns(violationRows, "lrlrll")}`] : []),
    ...[formatUntimed(summary.untimed) ?? []].flat(),
  ].join("\n\n");
}
