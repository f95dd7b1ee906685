import type { Clock } from "../../design/constraints.ts";
import { type Bound, EARLY } from "../../design/ids.ts";

/** Clocks whose edges do not line up within this many cycles are treated as if they then did. */
const MAX_CYCLES = 1000;
const TOLERANCE = 1e-7;

/** The step by which the distance between the edges of two clocks varies: the greatest common divisor of the periods. */
function edgeStepNs(launch: Clock, capture: Clock): number {
  const ratio = launch.periodNs / capture.periodNs;
  let cycles = 1;
  while (cycles < MAX_CYCLES && Math.abs(cycles * ratio - Math.round(cycles * ratio)) > TOLERANCE * cycles * ratio)
    cycles++;
  return capture.periodNs / cycles;
}

/** The least time from a launching edge to a capturing edge that comes strictly after it. */
function setupGapNs(launch: Clock, launchEdge: number, capture: Clock, captureEdge: number, stepNs: number): number {
  if (stepNs === 0) return 0;
  const steps = (capture.edgeNs[captureEdge] - launch.edgeNs[launchEdge]) / stepNs;
  return (steps - Math.ceil(steps - TOLERANCE) + 1) * stepNs;
}

/** The edge before `edge` in the clock's waveform. */
export function edgeBefore(clock: Clock, edge: number): number {
  return (edge === 0 ? clock.edgeNs.length : edge) - 1;
}

/** The time to `edge` from the one before it. */
export function phaseBeforeNs(clock: Clock, edge: number): number {
  return clock.edgeNs[edge] - clock.edgeNs[edgeBefore(clock, edge)] + (edge === 0 ? clock.periodNs : 0);
}

/** Which capturing edge a check takes, for want of a multicycle path. */
export type CycleRule = "register" | "gating" | "data";

/** The time from a launching edge to the edge that checks it. */
export function checkGapNs(
  launch: Clock,
  launchEdge: number,
  capture: Clock,
  captureEdge: number,
  rule: CycleRule,
  bound: Bound,
): number {
  const stepNs = edgeStepNs(launch, capture);
  // An enable must outlast the pulse that began when it was launched, or last before that.
  if (rule === "gating" && bound === EARLY) {
    const opening = edgeBefore(capture, captureEdge);
    return setupGapNs(launch, launchEdge, capture, opening, stepNs) - stepNs + phaseBeforeNs(capture, captureEdge);
  }
  const gapNs = setupGapNs(launch, launchEdge, capture, captureEdge, stepNs);
  // Two data signals are compared within one cycle, and for hold with the next launch.
  if (rule === "data") return gapNs - stepNs - (bound === EARLY ? launch.periodNs : 0);
  return bound === EARLY ? gapNs - stepNs : gapNs;
}
