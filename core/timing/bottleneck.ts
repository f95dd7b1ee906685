import type { Timer } from "./timer.ts";

/** The critical path, and what its time is spent on. The four parts add up to the achieved period. */
export interface Bottleneck {
  readonly from: string;
  readonly to: string;
  readonly gateCount: number;
  readonly gatesNs: number;
  readonly repeaterCount: number;
  readonly repeatersNs: number;
  readonly wiresNs: number;
  /** What no change to the logic removes: clock-to-output delay, setup, skew, uncertainty and I/O delays. */
  readonly overheadNs: number;
}

/** Undefined unless the design has a clock and misses it. */
export function bottleneckOf(timer: Timer): Bottleneck | undefined {
  if (!(timer.worstSlackNs < 0 && timer.clockPeriodNs > 0)) return undefined;
  const { design } = timer;
  const [{ points }] = timer.worstPaths(1);
  const parts = { gateCount: 0, gatesNs: 0, repeaterCount: 0, repeatersNs: 0, wiresNs: 0 };
  for (const [before, { pin, timeNs }] of points.slice(1).entries()) {
    const delayNs = timeNs - points[before].timeNs;
    const cell = design.drives(pin) && !design.isPort(pin) ? design.cellOf(design.instanceOf(pin)) : undefined;
    if (cell === undefined) parts.wiresNs += delayNs;
    else if (cell.isCombinational) {
      parts[cell.repeater ? "repeaterCount" : "gateCount"]++;
      parts[cell.repeater ? "repeatersNs" : "gatesNs"] += delayNs;
    }
  }
  const [from, to] = [points[0], points[points.length - 1]].map(({ pin }) => design.pinName(pin));
  return { from, to, ...parts, overheadNs: timer.periodNs - parts.gatesNs - parts.repeatersNs - parts.wiresNs };
}
