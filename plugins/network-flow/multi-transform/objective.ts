/** Equation 5 for one net, under any combination of the five transforms at its driver. */
import type { WireRc } from "tauten/design";
import { boxOf, distanceUm, type Point } from "tauten/physical";
import { delaysNs } from "../common/elmore.ts";
import { delayOf, type Fit } from "../common/gates.ts";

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

export interface Stage {
  readonly at: Point;
  readonly shielded: readonly number[];
  /** A net's length for each micron of its half-perimeter. */
  readonly detour: number;
}

export function halfPerimeterUm(points: readonly Point[]): number {
  const { leftUm, rightUm, bottomUm, topUm } = boxOf(points);
  return rightUm - leftUm + topUm - bottomUm;
}

/** One of the nets into which a variant parts the sinks. */
interface Part {
  readonly sinks: readonly Sink[];
  delayNs(sink: Sink): number;
}

export function partsOf(wire: WireRc, stage: Stage, variant: Variant, sinks: readonly Sink[]): Part[] {
  const { size, shift, replicated, booster, shield } = variant;
  const at = { xUm: stage.at.xUm + shift.xUm, yUm: stage.at.yUm + shift.yUm };
  const partOf = (driver: Fit, own: readonly Sink[], extraFf: number, startNs: number): Part => {
    const netUm = stage.detour * halfPerimeterUm([at, ...own]);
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
  const direct = sinks.filter((_, sink) => !replicated?.includes(sink) && !(shield && stage.shielded.includes(sink)));
  const main = partOf(booster ?? size, direct, shield?.inputFf ?? 0, booster ? delayOf(size, booster.inputFf) : 0);
  const parts = [main];
  if (replicated) parts.push(partOf(size, among(replicated), 0, 0));
  if (shield) {
    const startNs = main.delayNs({ ...at, loadFf: shield.inputFf, isCritical: false });
    parts.push(partOf(shield, among(stage.shielded), 0, startNs));
  }
  return parts;
}

/**
 * The sum of the delays to the critical sinks. On each net, the tightest other sink adds what exceeds its budget: otherwise
 * it would cost nothing to leave all the others to the weakest of drivers.
 */
export function criticalDelayNs(wire: WireRc, stage: Stage, variant: Variant, sinks: readonly Sink[]): number {
  let totalNs = 0;
  for (const part of partsOf(wire, stage, variant, sinks)) {
    let tightest: Sink | undefined;
    for (const sink of part.sinks) {
      if (sink.isCritical) totalNs += part.delayNs(sink);
      else if ((sink.budgetNs ?? Infinity) < (tightest?.budgetNs ?? Infinity)) tightest = sink;
    }
    if (tightest?.budgetNs !== undefined) totalNs += Math.max(part.delayNs(tightest) - tightest.budgetNs, 0);
  }
  return totalNs;
}
