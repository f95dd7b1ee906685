import type { Random } from "../base/random.ts";
import { token } from "../base/services.ts";
import type { Design } from "../design/design.ts";
import type { Bound, NetId, PinId } from "../design/ids.ts";
import type { WireModel } from "./delay/wire-model.ts";
import type { LocalTiming } from "./estimate/local-timing.ts";
import type { LoopCut } from "./graph/levels.ts";
import type { TimingPath } from "./search/paths.ts";

/**
 * Static timing that follows a design's edits. Every answer is exactly what a fresh timer would give.
 *
 * Slacks are those of setup checks unless a query takes a bound. Where nothing is constrained they are infinite.
 */
export interface Timer {
  readonly design: Design;
  readonly wireModel: WireModel;

  /** Cheap queries that propagate nothing: values as last computed, and estimates. */
  readonly local: LocalTiming;
  readonly worstSlackNs: number;

  /** The total negative slack (TNS): the sum of the endpoints' negative slacks. */
  readonly tnsNs: number;
  readonly worstHoldSlackNs: number;

  /** The period of the fastest clock, or zero without one. */
  readonly clockPeriodNs: number;

  /** The achieved period: the clock's, minus the worst slack. NaN if nothing is constrained. */
  readonly periodNs: number;

  /** The period in the units of a logic-level delay model, without rounding noise. NaN with a Liberty library. */
  readonly logicPeriod: number;

  /** Every pin at which a path can end, constrained or not. */
  readonly endpoints: readonly PinId[];

  /** The arcs that were cut to break combinational loops. */
  readonly loopCuts: readonly LoopCut[];

  /** Brings all of setup timing up to date, so that `local` is exact until the next edit. */
  update(): void;

  /** Recomputes whatever in `local` depends on the history of edits, so that a restored design behaves the same. */
  settle(): void;

  /** The cheaper half of `update`: delays and arrivals, without required times and slacks. */
  updateArrivals(): void;

  /** The drivers, each after those that feed it. With `random`, the order varies as far as that allows. */
  topologicalOrder(random?: Random): PinId[];

  /** The slack of the checks at an endpoint. */
  endpointSlackNs(pin: PinId, bound?: Bound): number;

  /** The slack of the worst path through a pin. */
  slackNs(pin: PinId, bound?: Bound): number;

  /** The latest arrival, or the earliest, over all clocks. Where no timed path arrives, −∞ or ∞ respectively. */
  arrivalNs(pin: PinId, edge: number, bound?: Bound): number;
  slewNs(pin: PinId, edge: number, bound?: Bound): number;

  /** The pins that tie cells or case analysis make constant, with their values. */
  constants(): Map<PinId, boolean>;

  /** The worst path into each of the `count` worst endpoints, worst first. */
  worstPaths(count: number, bound?: Bound): TimingPath[];

  /** Invalidates every delay, so that the next query times the whole design again. Edits never need this. */
  invalidate(): void;

  /** Invalidates one net's parasitics, for a wire model whose answer has changed without any edit to the design. */
  invalidateWire(net: NetId): void;

  /** Stops following the design. */
  dispose(): void;
}
export const Timer = token<Timer>("Timer");
