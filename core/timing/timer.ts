import type { Random } from "../base/random.ts";
import type { Design } from "../design/design.ts";
import { type Bound, EARLY, FALL, LATE, type NetId, NONE, type PinId, RISE } from "../design/ids.ts";
import { type DelayModel, NldmDelayModel } from "./delay/delay-model.ts";
import { Engine } from "./search/engine.ts";
import type { LoopCut } from "./graph/levels.ts";
import { LocalTiming } from "./estimate/local-timing.ts";
import { type TimingPath, tracePath } from "./search/paths.ts";
import { defaultWireModel, type WireModel } from "./delay/wire-models.ts";

/**
 * Static timing that follows a design's edits. An edit only marks what it touches; the next query propagates from
 * there, and stops where nothing changes. Every answer is exactly what a fresh timer would give.
 *
 * Slacks are those of setup checks unless a query takes a bound. Where nothing is constrained they are infinite.
 */
export class Timer {
  /** The cheap side: values as last computed, and what-ifs. */
  readonly local: LocalTiming;
  private readonly engine: Engine;

  constructor(
    readonly design: Design,
    delayModel: DelayModel = new NldmDelayModel(design.library.traits),
    readonly wireModel: WireModel = defaultWireModel(design),
  ) {
    this.engine = new Engine(design, delayModel, wireModel);
    this.local = new LocalTiming(this.engine);
  }

  get worstSlackNs(): number {
    return this.engine.update(LATE).worstSlackNs;
  }

  /** The sum of the endpoints' negative slacks. */
  get tnsNs(): number {
    return this.engine.update(LATE).totalNegativeSlackNs;
  }

  get worstHoldSlackNs(): number {
    return this.engine.update(EARLY).worstSlackNs;
  }

  /** The period of the fastest clock, or zero without one. */
  get clockPeriodNs(): number {
    const periodsNs = this.design.constraints.clocks.map((clock) => clock.periodNs);
    return periodsNs.length === 0 ? 0 : Math.min(...periodsNs);
  }

  /** The achieved period: the clock's, minus the worst slack. NaN if nothing is constrained. */
  get periodNs(): number {
    return this.worstSlackNs === Infinity ? Number.NaN : this.clockPeriodNs - this.worstSlackNs;
  }

  /** The period in the units of a logic-level delay model, without rounding noise. NaN with a Liberty library. */
  get logicPeriod(): number {
    return this.design.library.traits.logic === undefined ? Number.NaN : Number(this.periodNs.toPrecision(12));
  }

  /** Every pin at which a path can end, constrained or not. */
  get endpoints(): readonly PinId[] {
    this.engine.graph.sync();
    return this.engine.endpoints.pins;
  }

  /** The arcs that were cut to break combinational loops. */
  get loopCuts(): readonly LoopCut[] {
    this.engine.graph.sync();
    return this.engine.graph.levels.loopCuts;
  }

  /** Brings all of setup timing up to date, so that `local` is exact until the next edit. */
  update(): void {
    this.engine.updateRequired(LATE);
  }

  /** @internal Leaves nothing in `local` that depends on the edits so far, so that a restored design behaves the same. */
  settle(): void {
    this.engine.graph.sync();
    this.engine.graph.levels.sort();
    this.update();
  }

  /** The cheaper half of `update`: all but required times and slacks. */
  updateArrivals(): void {
    this.engine.update(LATE);
  }

  /** The drivers, each after those that feed it. With `random`, the order varies as far as that allows. */
  topologicalOrder(random?: Random): PinId[] {
    const { graph } = this.engine;
    graph.sync();
    return Array.from(random ? graph.levels.sort(random) : graph.levels.order) as PinId[];
  }

  /** The slack of the checks at an endpoint. */
  endpointSlackNs(pin: PinId, bound: Bound = LATE): number {
    const analysis = this.engine.update(bound);
    return Math.min(analysis.endSlackNs(pin, RISE), analysis.endSlackNs(pin, FALL));
  }

  /** The slack of the worst path through a pin. */
  slackNs(pin: PinId, bound: Bound = LATE): number {
    const { required, sign } = this.engine.updateRequired(bound);
    if (this.local.driverOf(pin) === NONE) return Infinity;
    const ofEdge = (edge: number): number => required.timeNs[2 * pin + edge] - sign * this.arrivalNs(pin, edge, bound);
    return Math.min(ofEdge(RISE), ofEdge(FALL));
  }

  /** The latest arrival, or the earliest, over all clocks. Infinitely harmless where no timed signal comes. */
  arrivalNs(pin: PinId, edge: number, bound: Bound = LATE): number {
    const { store, delays, sign } = this.engine.update(bound);
    const vertex = this.local.driverOf(pin);
    return vertex === NONE ? -sign * Infinity : sign * store.worstNs[2 * vertex + edge] + delays.wireNs[2 * pin + edge];
  }

  slewNs(pin: PinId, edge: number, bound: Bound = LATE): number {
    const { delays } = this.engine.update(bound);
    return this.local.driverOf(pin) === NONE ? 0 : delays.slewNs[2 * pin + edge];
  }

  /** The pins that ties or case analysis hold, with their values. */
  constants(): Map<PinId, boolean> {
    this.engine.graph.sync();
    return this.engine.graph.arcs.constants();
  }

  /** The worst path into each of the `count` worst endpoints, worst first. */
  worstPaths(count: number, bound: Bound = LATE): TimingPath[] {
    return this.endpoints
      .map((pin) => ({ pin, slackNs: this.endpointSlackNs(pin, bound) }))
      .filter(({ slackNs }) => slackNs < Infinity)
      .sort((a, b) => a.slackNs - b.slackNs)
      .slice(0, count)
      .map(({ pin }) => tracePath(this.engine, pin, bound));
  }

  /** Forgets every delay, so that the next query times the whole design again. Edits never call for this. */
  invalidate(): void {
    this.engine.graph.sync();
    for (const analysis of this.engine.analyses) analysis.invalidateAll();
  }

  /** Forgets one net's wire, for a wire model that has changed its answer without any edit to the design. */
  invalidateWire(net: NetId): void {
    this.engine.graph.sync();
    if (this.design.driverOf(net) !== NONE) this.engine.vertexChanged(this.design.driverOf(net));
  }

  /** Stops following the design. */
  dispose(): void {
    this.engine.unsubscribe();
  }
}
