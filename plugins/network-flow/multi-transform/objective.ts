/** Equation 5 for one net, under any combination of the five transforms at its driver. */
import { boxOf, distanceUm, type Point, type WireRc } from "tauten";
import { delaysNs } from "../common/elmore.ts";
import { delayOf, type Fit } from "../common/gates.ts";

export interface Sink extends Point {
  readonly loadFf: number;
  readonly isCritical: boolean;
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

/** The sum of the delays to the critical sinks. */
export function criticalDelayNs(wire: WireRc, stage: Stage, variant: Variant, sinks: readonly Sink[]): number {
  const { size, shift, replicated = [], booster, shield } = variant;
  const at = { xUm: stage.at.xUm + shift.xUm, yUm: stage.at.yUm + shift.yUm };
  const netNs = (driver: Fit, own: readonly Sink[], extraFf: number, startNs: number): number => {
    const netUm = stage.detour * halfPerimeterUm([at, ...own]);
    const pinsFf = own.reduce((sum, { loadFf }) => sum + loadFf, extraFf);
    let totalNs = 0;
    for (const sink of own) {
      if (!sink.isCritical) continue;
      const view = {
        driverNsPerFf: driver.nsPerFf,
        netUm,
        sinkUm: distanceUm(at, sink),
        sinkFf: sink.loadFf,
        othersFf: pinsFf - sink.loadFf,
      };
      totalNs += delaysNs(wire, view).reduce((a, b) => a + b, startNs + driver.intrinsicNs);
    }
    return totalNs;
  };
  const direct = sinks.filter((_, sink) => !replicated.includes(sink) && !(shield && stage.shielded.includes(sink)));
  const ownNs = netNs(booster ?? size, direct, shield?.inputFf ?? 0, booster ? delayOf(size, booster.inputFf) : 0);
  return (
    ownNs +
    netNs(
      size,
      replicated.map((sink) => sinks[sink]),
      0,
      0,
    )
  );
}
