import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, FALL, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import { launchingEdgeOf } from "../../design/library/arcs.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { Delays } from "../delay/delays.ts";
import { DATA, type TimingGraph } from "../graph/graph.ts";
import type { ArrivalStore } from "./arrival-store.ts";
import type { Checks } from "./checks.ts";
import type { BoundResults, ClockPaths } from "./clock-paths.ts";
import { Tags } from "./tags.ts";

/** Receives each arrival that reaches a vertex. */
export interface Receiver {
  /** The signal's previous entry, and the pin through which it enters the driver's gate; both `NONE` at a port. */
  from(entry: number, input: PinId, arc: Arc | undefined): void;
  offer(key: number, timeNs: number, origin: number, maxCrprNs: number, isClock: boolean): void;
}

/** Computes a vertex's arrivals, for one bound, from those of its fanin. */
export class Arrivals {
  private readonly design: Design;
  private readonly store: ArrivalStore;
  private readonly delays: Delays;
  private readonly sign: number;
  private readonly clocksBySource = new Map<PinId, Clock[]>();
  private readonly idealSlewNs = new Float64Array(2);
  /** Inputs that no clock launches matter only to maximum and minimum delays. */
  private readonly hasPathDelays: boolean;
  /** Receives arrivals in place of the store while a path is being traced. */
  private tracer: Receiver | undefined = undefined;

  constructor(
    private readonly graph: TimingGraph,
    private readonly tags: Tags,
    private readonly clockPaths: ClockPaths,
    private readonly checks: Checks,
    results: BoundResults,
    private readonly bound: Bound,
  ) {
    this.design = graph.design;
    this.store = results.store;
    this.delays = results.delays;
    this.sign = 1 - 2 * bound;
    const { clocks, exceptions } = this.design.constraints;
    for (const clock of clocks)
      for (const source of clock.sources) getOrCreate(this.clocksBySource, source, () => []).push(clock);
    this.hasPathDelays = exceptions.some((exception) => exception.kind === "delay");
  }

  /** True if the vertex's arrivals changed. */
  compute(vertex: PinId): boolean {
    this.gather(vertex);
    const clocks = this.graph.role[vertex] === DATA ? undefined : this.clocksBySource.get(vertex);
    if (clocks !== undefined) this.startClocks(vertex, clocks);
    return this.store.commit(vertex);
  }

  /** Gives `tracer` every arrival that reaches the vertex, and changes nothing. */
  replay(vertex: PinId, tracer: Receiver): void {
    this.tracer = tracer;
    this.gather(vertex);
    this.tracer = undefined;
  }

  /** The slews, by edge, that `set_clock_transition` gives the ideal clocks at a vertex. Undefined if it has none. */
  idealSlewsAt(vertex: PinId): Float64Array | undefined {
    if (this.graph.role[vertex] === DATA) return undefined;
    const { store, idealSlewNs, sign } = this;
    idealSlewNs.fill(Number.NaN);
    for (let entry = store.first[vertex], end = entry + store.count[vertex]; entry < end; entry++) {
      if (this.tags.kinds[store.key[entry] >> 1] !== Tags.IDEAL_CLOCK) continue;
      for (let edge = RISE; edge <= FALL; edge++) {
        const slewNs = this.clockPaths.clockOf(this.bound, entry).slewNs[2 * this.bound + edge];
        if (!(sign * slewNs <= sign * idealSlewNs[edge])) idealSlewNs[edge] = slewNs;
      }
    }
    return Number.isNaN(idealSlewNs[RISE]) ? undefined : idealSlewNs;
  }

  private gather(vertex: PinId): void {
    const { design, graph } = this;
    this.store.beginDraft();
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      const instance = design.instanceOf(driver);
      if (instance === NONE) {
        this.enterAtPort(driver);
        continue;
      }
      const arcs = graph.arcs.of(instance);
      const output = design.indexOf(driver);
      for (let i = 0; i < arcs.length; i++) {
        const arc = arcs[i];
        const input = design.pinOf(instance, arc.from);
        if (arc.to !== output) continue;
        const at = 4 * (design.firstArcOf(instance) + arc.index);
        if (arc.kind === "launch" && graph.isOnGlobalClock(input)) this.launchGlobally(arc, at, input, driver);
        else if (graph.vertexOf[input] === NONE) continue;
        else if (arc.kind === "logic") this.passLogic(arc, at, input, driver);
        else if (arc.kind === "launch") this.launch(arc, at, input, driver);
        else if (this.bound === LATE) this.passLatch(arc, at, input, driver);
      }
    }
  }

  private offer(key: number, timeNs: number, origin: number, maxCrprNs: number, isClock: boolean): void {
    (this.tracer ?? this.store).offer(key, timeNs, origin, maxCrprNs, isClock);
  }

  private passLogic(arc: Arc, at: number, input: PinId, output: PinId): void {
    const { store, tags, sign } = this;
    const { arcNs, wireNs } = this.delays;
    const source = this.graph.vertexOf[input];
    for (let entry = store.first[source], end = entry + store.count[source]; entry < end; entry++) {
      const key = tags.advance(store.key[entry], input);
      const isClock = tags.kinds[key >> 1] !== 0;
      const origin = isClock ? 2 * source + (key & 1) : store.origin[entry];
      this.tracer?.from(entry, input, arc);
      for (let edge = RISE; edge <= FALL; edge++) {
        const timeNs = store.timeNs[entry] + sign * (arcNs[at + 2 * (key & 1) + edge] + wireNs[2 * input + (key & 1)]);
        if (!Number.isNaN(timeNs))
          this.offer(tags.advance((key & ~1) | edge, output), timeNs, origin, store.maxCrprNs[entry], isClock);
      }
    }
  }

  private launch(arc: Arc, at: number, clockPin: PinId, output: PinId): void {
    const { store, tags, clockPaths } = this;
    const source = this.graph.vertexOf[clockPin];
    for (let entry = store.first[source], end = entry + store.count[source]; entry < end; entry++) {
      const { clock, clockEdge, isClock } = tags.all[store.key[entry] >> 1];
      const pinEdge = store.key[entry] & 1;
      if (!isClock || clock === undefined || (arc.delayNs[2 * pinEdge] ?? arc.delayNs[2 * pinEdge + 1]) === undefined)
        continue;
      const startNs = clock.edgeNs[clockEdge] + clockPaths.latencyNs(this.bound, entry, clockPin);
      this.tracer?.from(entry, clockPin, arc);
      this.leaveRegister(clock, clockEdge, clockPin, pinEdge, output, startNs, at + 2 * pinEdge);
    }
  }

  /** The global clock's rising edge launches a register, whichever edge its own pin waits for. */
  private launchGlobally(arc: Arc, at: number, clockPin: PinId, output: PinId): void {
    const clock = this.design.constraints.globalClock as Clock;
    const pinEdge = launchingEdgeOf(arc);
    const startNs = clock.edgeNs[RISE] + this.clockPaths.externalLatencyNs(this.bound, clock, RISE);
    this.tracer?.from(NONE, clockPin, arc);
    this.leaveRegister(clock, RISE, clockPin, pinEdge, output, startNs, at + 2 * pinEdge);
  }

  /**
   * Time borrowing: data that arrives while a latch is open goes on as if the opening edge had launched it that late.
   */
  private passLatch(arc: Arc, at: number, input: PinId, output: PinId): void {
    const { store, checks, design } = this;
    const source = this.graph.vertexOf[input];
    for (let entry = store.first[source], end = entry + store.count[source]; entry < end; entry++) {
      if (checks.requiredNs(input, entry) === Infinity) continue;
      const { clock, clockEdge, clockPin, edgeNs, borrowedNs, requiredNs, creditNs, uncertaintyNs } = checks.tightest;
      if (!(borrowedNs > 0) || clock === undefined) continue;
      const opens = design
        .cellOf(design.instanceOf(input))
        .arcs.find((other) => other.kind === "launch" && other.to === arc.to);
      const pinEdge = launchingEdgeOf(opens);
      const startNs = clock.edgeNs[clockEdge] + requiredNs - edgeNs - creditNs - uncertaintyNs;
      this.tracer?.from(entry, input, arc);
      this.leaveRegister(clock, clockEdge, clockPin, pinEdge, output, startNs, at + 2 * (store.key[entry] & 1));
    }
  }

  private leaveRegister(
    clock: Clock,
    clockEdge: number,
    clockPin: PinId,
    pinEdge: number,
    output: PinId,
    startNs: number,
    at: number,
  ): void {
    const { tags } = this;
    const hasTree = clock.isPropagated && !this.graph.isOnGlobalClock(clockPin);
    const origin = hasTree ? 2 * this.graph.vertexOf[clockPin] + pinEdge : NONE;
    const maxCrprNs = origin === NONE ? 0 : this.clockPaths.lateMinusEarlyNs(origin, clock);
    for (let edge = RISE; edge <= FALL; edge++) {
      const timeNs = startNs + this.delays.arcNs[at + edge];
      if (Number.isNaN(timeNs)) continue;
      const key = tags.start(
        tags.start(2 * tags.plain(clock, clockEdge, false) + edge, clockPin, pinEdge),
        output,
        edge,
      );
      this.offer(tags.advance(key, output), this.sign * timeNs, origin, maxCrprNs, false);
    }
  }

  private enterAtPort(pin: PinId): void {
    const { design, bound, tags } = this;
    if (this.graph.arcs.isBlocked(pin)) return;
    const enter = (clock: Clock | undefined, clockEdge: number, edge: number, timeNs: number): void => {
      const key = tags.advance(tags.start(2 * tags.plain(clock, clockEdge, false) + edge, pin, edge), pin);
      this.offer(key, this.sign * (timeNs + this.delays.driveNs[2 * design.indexOf(pin) + edge]), NONE, 0, false);
    };
    const inputDelays = design.constraints.ports.get(pin)?.inputDelays ?? [];
    this.tracer?.from(NONE, NONE, undefined);
    for (let edge = RISE; edge <= FALL; edge++) {
      for (const { clock, clockEdge, delayNs } of inputDelays) {
        const launchNs =
          clock === undefined
            ? 0
            : clock.edgeNs[clockEdge] + this.clockPaths.externalLatencyNs(bound, clock, clockEdge);
        if (!Number.isNaN(delayNs[2 * bound + edge]))
          enter(clock, clockEdge, edge, launchNs + delayNs[2 * bound + edge]);
      }
      if (inputDelays.length === 0 && this.hasPathDelays) enter(undefined, RISE, edge, 0);
    }
  }

  /** Replaces the arrivals at a clock's source by those of that clock. */
  private startClocks(vertex: PinId, clocks: readonly Clock[]): void {
    const { store, design, bound } = this;
    const starts = clocks.flatMap((clock) =>
      [RISE, FALL].map((edge) => {
        const statedNs = clock.sourceLatencyNs[2 * bound + edge];
        const cause = clock.isPropagated && statedNs === 0 ? this.causeOf(clock, edge) : undefined;
        const driveNs =
          clock.isPropagated && design.isPort(vertex) ? this.delays.driveNs[2 * design.indexOf(vertex) + edge] : 0;
        const timeNs = clock.edgeNs[edge] + (cause?.latencyNs ?? statedNs) + driveNs;
        return { key: 2 * this.tags.plain(clock, edge, true) + edge, timeNs, origin: cause?.origin ?? NONE };
      }),
    );
    store.beginDraft();
    if (this.graph.arcs.isBlocked(vertex)) return;
    for (const { key, timeNs, origin } of starts) store.offer(key, this.sign * timeNs, origin, 0, true);
  }

  /** The arrival, in the draft, of the master clock's edge that causes an edge of a generated clock. */
  private causeOf(clock: Clock, edge: number): { latencyNs: number; origin: number } | undefined {
    const { store } = this;
    if (clock.master === undefined) return undefined;
    const masterEdge = clock.master.edges[edge];
    let worst: number = NONE;
    for (let entry = store.draftStart; entry < store.draftLimit; entry++) {
      const tag = this.tags.all[store.key[entry] >> 1];
      if (tag.clock !== clock.master.clock || tag.clockEdge !== masterEdge || (store.key[entry] & 1) !== edge) continue;
      if (worst === NONE || store.timeNs[entry] > store.timeNs[worst]) worst = entry;
    }
    if (worst === NONE) return undefined;
    return {
      latencyNs: this.sign * store.timeNs[worst] - clock.master.clock.edgeNs[masterEdge],
      origin: store.origin[worst],
    };
  }
}
