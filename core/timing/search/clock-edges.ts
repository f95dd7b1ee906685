import type { Clock } from "../../design/constraints.ts";

/** Clocks whose edges do not line up within this many cycles are treated as if they then did. */
const MAX_CYCLES = 1000;
const TOLERANCE = 1e-7;

/** The step by which the distance between the edges of two clocks varies: the greatest common divisor of the periods. */
export function edgeStepNs(launch: Clock, capture: Clock): number {
  const ratio = launch.periodNs / capture.periodNs;
  let cycles = 1;
  while (cycles < MAX_CYCLES && Math.abs(cycles * ratio - Math.round(cycles * ratio)) > TOLERANCE * cycles * ratio)
    cycles++;
  return capture.periodNs / cycles;
}

/** The least time from a launching edge to a capturing edge that comes strictly after it. */
export function setupGapNs(launch: Clock, launchEdge: number, capture: Clock, captureEdge: number): number {
  const stepNs = edgeStepNs(launch, capture);
  if (stepNs === 0) return 0;
  const steps = (capture.edgeNs[captureEdge] - launch.edgeNs[launchEdge]) / stepNs;
  return (steps - Math.ceil(steps - TOLERANCE) + 1) * stepNs;
}

/** The time from the clock's other edge to the next `edge`. */
export function phaseBeforeNs(clock: Clock, edge: number): number {
  const highNs = clock.edgeNs[1] - clock.edgeNs[0];
  return edge === 1 ? highNs : clock.periodNs - highNs;
}
