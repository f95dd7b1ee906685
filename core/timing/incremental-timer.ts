import type { Random } from "../base/random.ts";
import { inject } from "../base/services.ts";
import { type Bound, EARLY, FALL, LATE, type NetId, NONE, type PinId, RISE } from "../design/ids.ts";
import { Design } from "../design/token.ts";
import { DelayModel, NldmDelayModel } from "./delay/delay-model.ts";
import { WireModel } from "./delay/wire-model.ts";
import { defaultWireModel } from "./delay/wire-models.ts";
import { LocalTimer } from "./estimate/local-timer.ts";
import type { LocalTiming } from "./estimate/local-timing.ts";
import type { LoopCut } from "./graph/levels.ts";
import { Engine } from "./search/engine.ts";
import { type CheckedArrival, type TimingPath, tracePath, worstArrivalAt } from "./search/paths.ts";
import type { Timer } from "./timer.ts";

/** An edit only marks what it touches. The next query propagates from there, and stops where nothing changes. */
export class IncrementalTimer implements Timer {
  readonly local: LocalTiming;
  /** @internal */
  readonly engine: Engine;

  constructor(
    @inject(Design) readonly design: Design,
    @inject(DelayModel) delayModel: DelayModel = new NldmDelayModel(design.library.traits),
    @inject(WireModel) readonly wireModel: WireModel = defaultWireModel(design),
  ) {
    this.engine = new Engine(design, delayModel, wireModel);
    this.local = new LocalTimer(this.engine);
  }

  get worstSlackNs(): number {
    return this.engine.update(LATE).worstSlackNs;
  }

  get tnsNs(): number {
    return this.engine.update(LATE).totalNegativeSlackNs;
  }

  get worstHoldSlackNs(): number {
    return this.engine.update(EARLY).worstSlackNs;
  }

  get clockPeriodNs(): number {
    const periodsNs = this.design.constraints.clocks.map((clock) => clock.periodNs);
    return periodsNs.length === 0 ? 0 : Math.min(...periodsNs);
  }

  get periodNs(): number {
    return this.worstSlackNs === Infinity ? Number.NaN : this.clockPeriodNs - this.worstSlackNs;
  }

  get logicPeriod(): number {
    return this.design.library.traits.logic === undefined ? Number.NaN : Number(this.periodNs.toPrecision(12));
  }

  get endpoints(): readonly PinId[] {
    this.engine.graph.sync();
    return this.engine.endpoints.pins;
  }

  get loopCuts(): readonly LoopCut[] {
    this.engine.graph.sync();
    return this.engine.graph.levels.loopCuts;
  }

  update(): void {
    this.engine.updateRequired(LATE);
  }

  settle(): void {
    this.engine.graph.sync();
    this.engine.graph.levels.sort();
    this.update();
  }

  updateArrivals(): void {
    this.engine.update(LATE);
  }

  topologicalOrder(random?: Random): PinId[] {
    const { graph } = this.engine;
    graph.sync();
    return Array.from(random ? graph.levels.sort(random) : graph.levels.order) as PinId[];
  }

  endpointSlackNs(pin: PinId, bound: Bound = LATE): number {
    const analysis = this.engine.update(bound);
    return Math.min(analysis.endSlackNs(pin, RISE), analysis.endSlackNs(pin, FALL));
  }

  slackNs(pin: PinId, bound: Bound = LATE): number {
    const { required, sign } = this.engine.updateRequired(bound);
    if (this.local.driverOf(pin) === NONE) return Infinity;
    const ofEdge = (edge: number): number => required.timeNs[2 * pin + edge] - sign * this.arrivalNs(pin, edge, bound);
    return Math.min(ofEdge(RISE), ofEdge(FALL));
  }

  arrivalNs(pin: PinId, edge: number, bound: Bound = LATE): number {
    const { store, delays, sign } = this.engine.update(bound);
    const vertex = this.local.driverOf(pin);
    return vertex === NONE ? -sign * Infinity : sign * store.worstNs[2 * vertex + edge] + delays.wireNs[2 * pin + edge];
  }

  slewNs(pin: PinId, edge: number, bound: Bound = LATE): number {
    const { delays } = this.engine.update(bound);
    return this.local.driverOf(pin) === NONE ? 0 : delays.slewNs[2 * pin + edge];
  }

  constants(): Map<PinId, boolean> {
    this.engine.graph.sync();
    return this.engine.graph.arcs.constants();
  }

  worstPaths(count: number, bound: Bound = LATE): TimingPath[] {
    return this.endpoints
      .map((pin) => ({ pin, slackNs: this.endpointSlackNs(pin, bound) }))
      .filter(({ slackNs }) => slackNs < Infinity)
      .sort((a, b) => a.slackNs - b.slackNs)
      .slice(0, count)
      .map(({ pin }) => tracePath(this.engine, worstArrivalAt(this.engine, pin, bound) as CheckedArrival, bound));
  }

  invalidate(): void {
    this.engine.graph.sync();
    for (const analysis of this.engine.analyses) analysis.invalidateAll();
  }

  invalidateWire(net: NetId): void {
    this.engine.graph.sync();
    if (this.design.driverOf(net) !== NONE) this.engine.vertexChanged(this.design.driverOf(net));
  }

  dispose(): void {
    this.engine.unsubscribe();
  }
}

const standIns = new WeakMap<Timer, Engine>();

/** @internal The engine that reports look into. A plugin's timer that has none gets the built-in one as a stand-in. */
export function engineOf(timer: Timer): Engine {
  const { design, wireModel, local, engine } = timer as Timer & { readonly engine?: unknown };
  if (engine instanceof Engine) return engine;
  if (!standIns.has(timer)) standIns.set(timer, new Engine(design, local.model, wireModel));
  return standIns.get(timer) as Engine;
}
