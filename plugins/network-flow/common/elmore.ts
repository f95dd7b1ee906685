/** The papers' estimate of a net before routing: its length, and the delay to a sink (equations 1 to 4, with γ = 1). */
import type { WireRc } from "tauten/design";
import { centroidOf, distanceUm, type Point } from "tauten/physical";
import { NS_PER_OHM_FF } from "tauten/timing";

/** A net as one of its sinks sees it. */
export interface SinkView {
  readonly driverNsPerFf: number;
  /** L, and l: the whole net's length, and the distance from the driver. */
  readonly netUm: number;
  readonly sinkUm: number;
  readonly sinkFf: number;
  readonly othersFf: number;
}

/** D₁, D₂ and D₃: the driver's delay, the sink's own wire's, and that of the trunk which it shares. */
export function delaysNs(
  { ohmPerUm, ffPerUm }: WireRc,
  { driverNsPerFf, netUm, sinkUm, sinkFf, othersFf }: SinkView,
): number[] {
  const wireNsPerFf = ohmPerUm * NS_PER_OHM_FF * sinkUm;
  return [
    driverNsPerFf * (ffPerUm * netUm + sinkFf + othersFf),
    wireNsPerFf * ((ffPerUm * sinkUm) / 2 + sinkFf),
    (wireNsPerFf / 4) * (ffPerUm * netUm + othersFf),
  ];
}

/** Equations 7 to 10: the delay for each micron more of the whole net (ΔD₁ + ΔD₃b), and of the way to the sink (ΔD₂ + ΔD₃a). */
export function sensitivities(
  { ohmPerUm, ffPerUm }: WireRc,
  view: SinkView,
): { netNsPerUm: number; sinkNsPerUm: number } {
  const nsPerFfUm = ohmPerUm * NS_PER_OHM_FF;
  return {
    netNsPerUm: ffPerUm * (view.driverNsPerFf + (nsPerFfUm * view.sinkUm) / 4),
    sinkNsPerUm: nsPerFfUm * (ffPerUm * view.sinkUm + view.sinkFf + (ffPerUm * view.netUm + view.othersFf) / 4),
  };
}

/** A length model: what each pin's distance from the centroid counts for. */
export type PinWeights = (pins: readonly Point[]) => number[];

export const starWeights: PinWeights = (pins) => pins.map(() => 1);

export function lengthUm(pins: readonly Point[], weights: readonly number[]): number {
  const centre = centroidOf(pins);
  return pins.reduce((sum, pin, at) => sum + weights[at] * distanceUm(pin, centre), 0);
}
