// What the generator avoids, because OpenSTA's answer there is wrong or depends on the order of its search.
// docs/results.md explains each, and test/core/timing/constraints.test.ts has our answers, worked by hand.

const GENERATED = ["generated-clocks", "generated-waveforms", "buffered-generated-clocks", "forwarded-clocks"];
const MERGED = ["added-clocks", "clock-muxes", "non-unate-clocks"];
const CONSTANTS = ["constants", "case-analysis", "logic-values"];
const DISABLED = [...CONSTANTS, "disabled-arcs"];
const DELAYS = ["path-delays", "inner-path-delays", "latency-free-path-delays"];

/** No design has a feature from both lists of a pair. */
export const CLASHES = [
  // Through a latch it loses multicycle paths, clock groups, the launching edge of a path delay and all clocks but one.
  [["latches"], ["multicycle-paths", "clock-groups", "path-margins", "exception-edges", ...DELAYS, ...MERGED]],
  // Through a latch that is held open it passes neither hold paths nor clocks.
  [["latches"], [...DISABLED, "edge-cases"]],
  // -ignore_clock_latency keeps the source latency of an ideal clock and of an input.
  [["latency-free-path-delays"], ["source-latencies", "pin-latencies", "port-latencies", ...GENERATED]],
  // It drops a path delay at an output that has a delay for the other bound or edge only.
  [["port-delays"], DELAYS],
  // It takes a pin for a clock, and so no enable, even where constants keep the clock from it.
  [
    ["plain-gating", "clocks-as-data"],
    [...DISABLED, "non-unate-clocks"],
  ],
  // It starts no path at a register whose clock is switched off.
  [DISABLED, DELAYS],
  // It computes no delays after a clock's source whose own inputs are switched off.
  [DISABLED, [...GENERATED, "inner-clocks"]],
  // A path delay that starts inside a path cuts clocks there too.
  [["inner-path-delays"], ["generated-clocks", "generated-waveforms", "clocks-as-data"]],
  // It counts asynchronous pins among the -data_pins.
  [["register-queries"], ["resets"]],
  // Where two branches of a clock meet, it keeps the latency of whichever it comes to first.
  [["pin-latencies"], ["reconvergent-clocks", "clock-muxes"]],
  // It lets a limit on borrowing reach past the closing edge.
  [["borrow-limits"], ["waveforms", "generated-waveforms", "latencies", "pin-latencies", "source-latencies"]],
  // A false path for one bound takes away the related signal of the other bound's data check.
  [["data-checks"], ["false-paths"]],
  // Case analysis on an edge frees a pin from its constant.
  [["edge-cases"], CONSTANTS],
  // This one is our limit: an ideal clock that goes through an integrated gate as data has its ideal slew there.
  [["integrated-gating"], ["clocks-as-data"]],
  // A constant that it propagates overrides the case value on a module's pin.
  [["module-pins"], ["constants", "logic-values"]],
  // It credits a generated clock for the spread of a source path that a stated latency has replaced.
  [["source-latencies", "pin-latencies"], GENERATED],
];

/**
 * With one of these a design gets cells whose delays do not depend on slew. OpenSTA takes slews from arcs and clocks
 * that constants have switched off, and limits borrowing by a setup time for the early slew.
 */
export const UNSURE_SLEWS = [...DISABLED, "latches", "non-unate-clocks", "edge-cases"];

/** Whether a difference at an endpoint is not to be counted. `isOurs` says whether we have that endpoint at all. */
export function isSetAside({ sdc, unsureHolds }, bound, endpoint, isOurs) {
  // Its hold check is a period early at a gate that a rising clock edge closes.
  if (bound === 1 && unsureHolds.some((name) => `/${endpoint}`.endsWith(`/${name}`))) return true;
  // It drops a gating or data check that a path delay to its clock covers.
  const hasClockDelay = sdc.some((line) => /^set_m.._delay.*[-_]to \[get_clocks/.test(line));
  if (hasClockDelay && endpoint.endsWith("/B")) return true;
  // A path delay with no -to ends at every pin that leads nowhere.
  const hasOpenDelay = sdc.some((line) => /^set_m.._delay/.test(line) && !/[-_]to /.test(line));
  return hasOpenDelay && !isOurs && /\/(?!D|RN|A\[)/.test(endpoint.slice(endpoint.lastIndexOf("/")));
}
