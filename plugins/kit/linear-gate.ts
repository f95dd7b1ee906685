/** The linear delay model: delay = intrinsic delay + drive resistance × load. */

import type { WireRc } from "tauten/design";
import { NS_PER_OHM_FF } from "tauten/timing";
import { meanOf } from "./numbers.ts";

export interface LinearDelay {
  readonly intrinsicNs: number;
  readonly nsPerFf: number;
}

export interface LinearGate extends LinearDelay {
  readonly maxLoadFf: number;
}

export function linearDelayNs({ intrinsicNs, nsPerFf }: LinearDelay, loadFf: number): number {
  return intrinsicNs + nsPerFf * loadFf;
}

/** Load beyond a gate's limit counts this many times over, so that a plan goes there only if it must. */
const OVERLOAD_WEIGHT = 20;

/** The delay, with a penalty for any load beyond the gate's limit. */
export function penalizedDelayNs(gate: LinearGate, loadFf: number): number {
  return linearDelayNs(gate, loadFf > gate.maxLoadFf ? loadFf + OVERLOAD_WEIGHT * (loadFf - gate.maxLoadFf) : loadFf);
}

/** The slope of a function between two points. */
export function slopeBetween(low: number, high: number, valueAt: (at: number) => number): number {
  return (valueAt(high) - valueAt(low)) / (high - low);
}

/**
 * The least-squares line through the times at two loads, or at three that are evenly spaced. It never falls. With
 * `nsPerFf`, it is the best line of that slope.
 */
export function fitLine(loadsFf: readonly number[], timesNs: readonly number[], nsPerFf?: number): LinearDelay {
  const last = loadsFf.length - 1;
  const slope = nsPerFf ?? Math.max((timesNs[last] - timesNs[0]) / (loadsFf[last] - loadsFf[0]), 0);
  return { intrinsicNs: meanOf(timesNs) - slope * ((loadsFf[0] + loadsFf[last]) / 2), nsPerFf: slope };
}

/** Elmore's delay of a wire into a load. */
export function wireDelayNs({ ohmPerUm, ffPerUm }: WireRc, lengthUm: number, loadFf: number): number {
  return lengthUm * ohmPerUm * NS_PER_OHM_FF * ((lengthUm * ffPerUm) / 2 + loadFf);
}
