import { IdSet, IntList, withRoom } from "../../base/arrays.ts";
import { FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import { isLatchData } from "../../design/library/arcs.ts";
import { type Delays, SLEWS, TIMES } from "../delay/delays.ts";
import type { Endpoints } from "../graph/endpoints.ts";
import { DATA, type TimingGraph } from "../graph/graph.ts";
import { LevelQueue } from "../graph/level-queue.ts";
import type { ArrivalStore } from "./arrival-store.ts";
import { Arrivals } from "./arrivals.ts";
import type { BoundResults } from "./bound-results.ts";
import { Checks } from "./checks.ts";
import type { SearchContext } from "./context.ts";
import { IdealSlews } from "./ideal-slews.ts";
import { Required } from "./required.ts";

/** Time borrowing around a loop of latches converges, or hits its limit, long before this many rounds. */
const MAX_LATCH_ROUNDS = 1000;

/**
 * Keeps one bound's timing up to date. Each vertex's values are a pure function of its neighbours', and a change of any
 * size is passed on, so the result never depends on the edits that led to it.
 */
export class Analysis {
  readonly sign: number;
  readonly store: ArrivalStore;
  readonly delays: Delays;
  readonly checks: Checks;
  readonly arrivals: Arrivals;
  readonly required: Required;
  worstSlackNs = Infinity;
  totalNegativeSlackNs = 0;
  /** Called for each vertex of the early cone that changes, since the other bound's launches and checks depend on it. */
  onClockChange: (vertex: PinId) => void = () => {};
  private readonly graph: TimingGraph;
  private readonly endpoints: Endpoints;
  private readonly idealSlews: IdealSlews;
  private readonly forward = new LevelQueue(1);
  private readonly backward = new LevelQueue(-1);
  private readonly staleClocks = new LevelQueue(1);
  private readonly staleEndpoints = new IdSet<PinId>();
  private readonly staleLatches = new IdSet<PinId>();
  private readonly neighbours = new IntList<PinId>();
  /** By vertex: 1 if more than its arrivals is stale. */
  private needsDelays: Uint8Array = new Uint8Array(0);
  /** By `2 * position + edge`, so that summing them reads one short array. */
  private endSlacksNs = new Float64Array(0);
  private room: [pinCount: number, arcCount: number] = [0, 0];
  private needsAllClocks = true;
  private needsAllArrivals = true;
  private needsAllRequired = true;

  constructor(context: SearchContext, results: BoundResults) {
    this.graph = context.graph;
    this.endpoints = context.endpoints;
    this.sign = results.sign;
    this.store = results.store;
    this.delays = results.delays;
    this.checks = new Checks(context, results);
    this.arrivals = new Arrivals(context, results, this.checks);
    this.required = new Required(context, results, this.checks);
    this.idealSlews = new IdealSlews(context, results);
  }

  grow(pinCount: number, arcCount: number): void {
    this.store.grow(pinCount);
    this.delays.grow(pinCount, arcCount);
    // Many uses never ask for required times, whose arrays are the largest.
    this.room = [pinCount, arcCount];
    if (!this.needsAllRequired) this.required.grow(pinCount, arcCount);
    this.needsDelays = withRoom(this.needsDelays, pinCount);
    for (const queue of [this.forward, this.backward, this.staleClocks]) queue.grow(pinCount);
  }

  get isWhollyStale(): boolean {
    return this.needsAllRequired;
  }

  get hasStaleClocks(): boolean {
    return this.staleClocks.size > 0;
  }

  invalidateAll(): void {
    this.needsAllClocks = this.needsAllArrivals = this.needsAllRequired = true;
  }

  invalidate(vertex: PinId, changes = SLEWS): void {
    if (changes & SLEWS) this.needsDelays[vertex] = 1;
    const level = this.graph.levels.of[vertex];
    if (this.graph.earlyCone.has[vertex] === 1) this.staleClocks.push(vertex, level);
    if (!this.needsAllArrivals) this.forward.push(vertex, level);
  }

  /** Marks what depends on a pin: its own check, what is timed against it, and unless `changes` is 0 the arcs from it. */
  invalidateSink(pin: PinId, changes = SLEWS): void {
    const { graph, endpoints, neighbours } = this;
    const { design } = graph;
    const instance = design.instanceOf(pin);
    if (endpoints.has(pin)) this.staleEndpoints.add(pin);
    if (endpoints.hasReaders(pin)) this.invalidateReaders(pin);
    if (instance === NONE) return;
    if (endpoints.clocksChecks(pin)) {
      for (const check of endpoints.checksOf(instance)) {
        if (endpoints.has(design.pinOf(instance, check.pin)))
          this.staleEndpoints.add(design.pinOf(instance, check.pin));
      }
    }
    if (changes === 0) return;
    neighbours.clear();
    graph.addSuccessors(pin, true, neighbours);
    const isLatchInput =
      neighbours.length > 0 && endpoints.has(pin) && isLatchData(design.cellOf(instance), design.indexOf(pin));
    for (let i = 0; i < neighbours.length; i++) {
      if (neighbours.get(i) === NONE) continue;
      if (isLatchInput) this.staleLatches.add(neighbours.get(i));
      else this.invalidate(neighbours.get(i), changes);
    }
  }

  invalidateFanout(vertex: PinId, changes = SLEWS): void {
    for (let pin = this.graph.firstPin(vertex); pin !== NONE; pin = this.graph.design.nextPin(pin)) {
      if (!this.needsAllArrivals || this.graph.earlyCone.has[vertex] === 1) this.invalidateSink(pin, changes);
    }
  }

  /** Brings only the early cone up to date. */
  updateClocks(): void {
    const { graph, staleClocks } = this;
    if (this.needsAllClocks)
      for (const vertex of graph.levels.order) if (graph.earlyCone.has[vertex] === 1) this.invalidate(vertex as PinId);
    this.needsAllClocks = false;
    for (let vertex = staleClocks.pop(); vertex !== NONE; vertex = staleClocks.pop())
      if (graph.isVertex(vertex)) this.recompute(vertex);
  }

  /** Brings arrivals and the slacks of endpoints up to date. */
  update(): void {
    const { graph, forward, staleLatches } = this;
    if (this.needsAllArrivals) this.computeAllArrivals();
    for (let round = 0; round < MAX_LATCH_ROUNDS; round++) {
      for (let vertex = forward.pop(); vertex !== NONE; vertex = forward.pop())
        if (graph.isVertex(vertex)) this.recompute(vertex);
      if (staleLatches.size === 0) break;
      while (staleLatches.size > 0) this.invalidate(staleLatches.pop());
    }
    this.staleClocks.clear();
    if (this.staleEndpoints.size > 0) this.updateEndpoints();
  }

  /** The slack of the checks at a pin, as of the last `update`. */
  endSlackNs(pin: PinId, edge: number): number {
    return this.endpoints.has(pin) ? this.endSlacksNs[2 * this.endpoints.positions[pin] + edge] : Infinity;
  }

  /** After `update`, brings required times up to date. */
  updateRequired(): void {
    const { graph, backward, required } = this;
    // Keeping the queue costs more than it saves once most of the graph is in it.
    if (this.needsAllRequired || backward.size > graph.design.netIdLimit / 3) {
      backward.clear();
      required.grow(...this.room);
      const { order } = graph.levels;
      for (let i = order.length - 1; i >= 0; i--) required.compute(order[i] as PinId);
      this.needsAllRequired = false;
    }
    for (let vertex = backward.pop(); vertex !== NONE; vertex = backward.pop()) {
      if (graph.isVertex(vertex) && required.compute(vertex)) this.invalidateRequiredOfFanin(vertex);
    }
  }

  /** Recomputes one stale vertex from its fanin as that stands, and leaves all else for later. */
  refresh(vertex: PinId): void {
    if (this.forward.take(vertex)) this.recompute(vertex);
  }

  refreshRequired(vertex: PinId): void {
    if (this.required.compute(vertex)) this.invalidateRequiredOfFanin(vertex);
  }

  private computeAllArrivals(): void {
    const { order } = this.graph.levels;
    this.forward.clear();
    this.store.clear();
    for (let i = 0; i < order.length; i++) this.compute(order[i] as PinId);
    this.needsAllArrivals = false;
    this.staleEndpoints.clear();
    this.endSlacksNs = new Float64Array(2 * this.endpoints.pins.length);
    this.worstSlackNs = Infinity;
    this.totalNegativeSlackNs = 0;
    for (const pin of this.endpoints.pins) this.invalidateSink(pin);
    for (const pin of this.endpoints.readers.keys()) this.invalidateReaders(pin);
    // The other bound starts afresh too. Only data checks read its data, which depends on these clocks, before it has.
    if (this.graph.innerPoints.relatedPins.size === 0) return;
    for (const vertex of order) if (this.graph.earlyCone.has[vertex] === 1) this.onClockChange(vertex as PinId);
  }

  /** A reader with an input delay starts paths, so its vertex is stale too. */
  private invalidateReaders(pin: PinId): void {
    const { design, vertexOf } = this.graph;
    for (const reader of this.endpoints.readers.get(pin) ?? []) {
      if (this.endpoints.has(reader)) this.staleEndpoints.add(reader);
      if (vertexOf[reader] !== NONE && design.constraints.ports.get(reader)?.inputDelays.length)
        this.invalidate(vertexOf[reader] as PinId, TIMES);
    }
  }

  /** Returns what changed, as `TIMES` and `SLEWS` bits. */
  private compute(vertex: PinId): number {
    this.needsDelays[vertex] = 0;
    this.delays.timeGate(vertex);
    return this.computeArrivals(vertex) | this.delays.timeWire(vertex, this.idealSlewsOf(vertex));
  }

  private idealSlewsOf(vertex: PinId): IdealSlews | undefined {
    return this.graph.role[vertex] === DATA ? undefined : this.idealSlews.of(vertex);
  }

  private computeArrivals(vertex: PinId): number {
    return this.arrivals.compute(vertex) ? TIMES : 0;
  }

  private recompute(vertex: PinId): void {
    const keepsDelays = this.needsDelays[vertex] === 0 && this.graph.role[vertex] === DATA;
    const changes = keepsDelays ? this.computeArrivals(vertex) : this.compute(vertex);
    if (changes !== 0) {
      this.invalidateFanout(vertex, changes);
      if (this.graph.earlyCone.has[vertex] === 1) this.onClockChange(vertex);
    }
    if (this.needsAllRequired) return;
    this.backward.push(vertex, this.graph.levels.of[vertex]);
    this.invalidateRequiredOfFanin(vertex);
  }

  private invalidateRequiredOfFanin(vertex: PinId): void {
    const { graph, neighbours } = this;
    graph.listFanin(vertex, neighbours);
    for (let i = 0; i < neighbours.length; i++)
      this.backward.push(neighbours.get(i), graph.levels.of[neighbours.get(i)]);
  }

  private updateEndpoints(): void {
    const { graph, store, checks, endSlacksNs, staleEndpoints } = this;
    while (staleEndpoints.size > 0) {
      const pin = staleEndpoints.pop();
      const vertex = graph.vertexOf[pin] as PinId;
      const at = 2 * this.endpoints.positions[pin];
      endSlacksNs[at + RISE] = endSlacksNs[at + FALL] = Infinity;
      if (vertex === NONE) continue;
      for (let entry = store.first[vertex], end = entry + store.count[vertex]; entry < end; entry++) {
        const slot = at + (store.key[entry] & 1);
        endSlacksNs[slot] = Math.min(endSlacksNs[slot], checks.requiredNs(pin, entry) - checks.arrivalNs(pin, entry));
      }
      if (!this.needsAllRequired) this.backward.push(vertex, graph.levels.of[vertex]);
    }
    // Summing afresh keeps the total free of the rounding of earlier states.
    let worstNs = Infinity;
    let totalNs = 0;
    for (let at = 0; at < endSlacksNs.length; at += 2) {
      const slackNs = Math.min(endSlacksNs[at + RISE], endSlacksNs[at + FALL]);
      if (slackNs < worstNs) worstNs = slackNs;
      if (slackNs < 0) totalNs += slackNs;
    }
    this.worstSlackNs = worstNs;
    this.totalNegativeSlackNs = totalNs;
  }
}
