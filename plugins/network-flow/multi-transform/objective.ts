/** Equation 5 for one net, under any combination of the five transforms at its driver. */

import type { WireRc } from "tauten/design";
import { distanceUm, type Point } from "tauten/physical";
import { halfPerimeterUm } from "../../kit/geometry.ts";
import { linearDelayNs } from "../../kit/linear-gate.ts";
import { delaysNs } from "../common/elmore.ts";
import type { Fit } from "../common/gates.ts";

export interface Sink extends Point {
  readonly loadFf: number;
  readonly isCritical: boolean;
  /** If it is not critical: the delay beyond which it counts all the same. */
  readonly budgetNs?: number;
}

export interface Buffer extends Fit {
  readonly inputFf: number;
}

/** What becomes of a driver. Its buffers and its replica start on it. Sinks go by their positions in its net. */
export interface Variant {
  readonly size: Fit;
  readonly shift: Point;
  /** The sinks that a replica takes over. */
  readonly replicated: readonly number[] | undefined;
  /** Type 1, which drives all that the gate keeps, and type 2, which drives the `shielded` among those. */
  readonly booster: Buffer | undefined;
  readonly shield: Buffer | undefined;
}

export interface NetShape {
  readonly at: Point;
  readonly shielded: readonly number[];
  /** A net's length for each micron of its half-perimeter. */
  readonly detour: number;
}

/** One of the nets into which a variant parts the sinks. */
interface Part {
  readonly sinks: readonly Sink[];
  delayNs(sink: Sink): number;
}

export function partsOf(wire: WireRc, shape: NetShape, variant: Variant, sinks: readonly Sink[]): Part[] {
  const { size, shift, replicated, booster, shield } = variant;
  const at = { xUm: shape.at.xUm + shift.xUm, yUm: shape.at.yUm + shift.yUm };
  const partOf = (driver: Fit, own: readonly Sink[], extraFf: number, startNs: number): Part => {
    const netUm = shape.detour * halfPerimeterUm([at, ...own]);
    const pinsFf = own.reduce((sum, { loadFf }) => sum + loadFf, extraFf);
    const delayNs = (sink: Sink): number =>
      delaysNs(wire, {
        driverNsPerFf: driver.nsPerFf,
        netUm,
        sinkUm: distanceUm(at, sink),
        sinkFf: sink.loadFf,
        othersFf: pinsFf - sink.loadFf,
      }).reduce((a, b) => a + b, startNs + driver.intrinsicNs);
    return { sinks: own, delayNs };
  };
  const among = (positions: readonly number[]): Sink[] => positions.map((sink) => sinks[sink]);
  const direct = sinks.filter((_, sink) => !replicated?.includes(sink) && !(shield && shape.shielded.includes(sink)));
  const main = partOf(
    booster ?? size,
    direct,
    shield?.inputFf ?? 0,
    booster ? linearDelayNs(size, booster.inputFf) : 0,
  );
  const parts = [main];
  if (replicated) parts.push(partOf(size, among(replicated), 0, 0));
  if (shield) {
    const startNs = main.delayNs({ ...at, loadFf: shield.inputFf, isCritical: false });
    parts.push(partOf(shield, among(shape.shielded), 0, startNs));
  }
  return parts;
}

/**
 * The sum of the delays to the critical sinks. On each net, the tightest other sink adds what exceeds its budget: otherwise
 * it would cost nothing to leave all the others to the weakest of drivers.
 */
export function criticalDelayNs(wire: WireRc, shape: NetShape, variant: Variant, sinks: readonly Sink[]): number {
  let totalNs = 0;
  for (const part of partsOf(wire, shape, variant, sinks)) {
    let tightest: Sink | undefined;
    for (const sink of part.sinks) {
      if (sink.isCritical) totalNs += part.delayNs(sink);
      else if ((sink.budgetNs ?? Infinity) < (tightest?.budgetNs ?? Infinity)) tightest = sink;
    }
    if (tightest?.budgetNs !== undefined) totalNs += Math.max(part.delayNs(tightest) - tightest.budgetNs, 0);
  }
  return totalNs;
}
