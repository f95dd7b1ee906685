import type { Clock, PortDelay } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import { launchingEdgeOf } from "../../design/library/arcs.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { BoundResults } from "./bound-results.ts";
import type { Checks } from "./checks.ts";
import type { SearchContext } from "./context.ts";
import type { Draft } from "./draft.ts";
import { BLANK_TAG, isPropagatedAt, type Tag } from "./tag.ts";

/** Starts data paths: at registers, through open latches, at inputs, and at the inner pins that constraints name. */
export class Launches {
  private readonly design: Design;
  /** The pins inside the design at which a path delay or an input delay starts a path. */
  private readonly innerStarts: ReadonlySet<PinId>;

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
    private readonly checks: Checks,
    private readonly draft: Draft,
  ) {
    const { design, innerPoints } = context.graph;
    const delayed = [...design.constraints.ports].flatMap(([pin, { inputDelays }]) =>
      inputDelays.length > 0 ? pin : [],
    );
    this.design = design;
    this.innerStarts = new Set([...innerPoints.delayStarts.keys(), ...delayed].filter((pin) => !design.isPort(pin)));
  }

  /** `at` is where the arc's delays are in `Delays.arcNs`. */
  fromRegister(arc: Arc, at: number, clockPin: PinId, output: PinId): void {
    const { graph, tags, clockPaths, crpr } = this.context;
    const { store, bound } = this.results;
    const vertex = graph.vertexOf[clockPin] as PinId;
    let isClocked = false;
    for (let i = 0, count = vertex === NONE ? 0 : store.count[vertex]; i < count; i++) {
      const entry = store.first[vertex] + i;
      const pinEdge = store.key[entry] & 1;
      const tag = clockPaths.clockAt(bound, entry, clockPin, pinEdge);
      if (tag === undefined) continue;
      isClocked = true;
      if ((arc.delayNs[2 * pinEdge] ?? arc.delayNs[2 * pinEdge + 1]) === undefined) continue;
      const key = tags.start(this.launchedBy(tag, pinEdge), clockPin);
      const node = isPropagatedAt(tag, bound) ? crpr.nodeOf(vertex, store.key[entry]) : NONE;
      this.draft.from(entry, clockPin, arc);
      this.leaveRegister(key, clockPaths.latencyNs(bound, entry, clockPin, tag), 0, node, at + 2 * pinEdge, output);
    }
    if (!isClocked) this.fromUnclockedRegister(arc, at, clockPin, output);
  }

  /** Time borrowing: data that arrives while a latch is open goes on as if the opening edge had launched it that late. */
  throughLatch(arc: Arc, at: number, input: PinId, output: PinId): void {
    const { graph, tags, endpoints } = this.context;
    const { store } = this.results;
    if (!endpoints.has(input)) return;
    const vertex = graph.vertexOf[input];
    const opens = this.design
      .cellOf(this.design.instanceOf(input))
      .arcs.find(({ kind, to }) => kind === "launch" && to === arc.to);
    for (let entry = store.first[vertex], end = entry + store.count[vertex]; entry < end; entry++) {
      const edge = store.key[entry] & 1;
      this.checks.visit(input, entry, (capture) => {
        const { clock, waveformEdge, clockPin, edgeNs, latencyNs, borrowedNs, requiredNs, isPathDelay } = capture;
        if (!(borrowedNs > 0) || isPathDelay) return;
        const opened = tags.start(tags.plain(clock, waveformEdge, launchingEdgeOf(opens)), clockPin);
        const key = opened === NONE ? NONE : tags.start((opened & ~1) | edge, input);
        this.draft.from(entry, input, arc);
        // The data did not come by this latch's clock path, so there is no pessimism in that to remove.
        this.leaveRegister(key, latencyNs, requiredNs - edgeNs - latencyNs, NONE, at + 2 * edge, output);
      });
    }
  }

  fromPort(pin: PinId): void {
    const { graph, tags } = this.context;
    if (graph.arcs.isBlocked(pin)) return;
    const isDelayed = this.fromInputDelays(pin);
    // An input that no clock launches matters only to path delays.
    if (!isDelayed && graph.innerPoints.hasPathDelays && !tags.rules.clocksAt.has(pin)) this.fromUnclockedPin(pin);
  }

  /** Starts the paths that begin at inner pins of the vertex's net. */
  fromInnerPins(vertex: PinId): void {
    if (this.innerStarts.size === 0) return;
    const { graph, tags } = this.context;
    for (let pin = graph.firstPin(vertex); pin !== NONE; pin = this.design.nextPin(pin)) {
      if (!tags.hasRules(pin) || !this.innerStarts.has(pin) || graph.arcs.isBlocked(pin)) continue;
      this.fromInputDelays(pin);
      const bounds = graph.innerPoints.delayStarts.get(pin) ?? 0;
      if ((bounds >> this.results.bound) & 1 && !tags.rules.clocksAt.has(pin)) this.fromUnclockedPin(pin);
    }
  }

  /** Data may capture other data, and then has the uncertainty of the pin that launched it. */
  private launchedBy({ clock, clockEdge, uncertaintyNs }: Tag, edge: number): number {
    const { tags } = this.context;
    if (this.design.constraints.dataChecks.length === 0) return tags.plain(clock, clockEdge, edge);
    return tags.keyOf({ ...BLANK_TAG, clock, clockEdge, uncertaintyNs }, edge);
  }

  /** The design's global clock launches on its rise, whichever edge a register waits for. Else only path delays care. */
  private fromUnclockedRegister(arc: Arc, at: number, clockPin: PinId, output: PinId): void {
    const { graph, tags, clockPaths } = this.context;
    const clock = graph.isOnGlobalClock(clockPin) ? this.design.constraints.globalClock : undefined;
    if (clock === undefined && !graph.innerPoints.hasPathDelays) return;
    const pinEdge = launchingEdgeOf(arc);
    const latencyNs = clock === undefined ? 0 : clockPaths.externalLatencyNs(this.results.bound, clock, RISE);
    const key = tags.start(tags.plain(clock, RISE, pinEdge), clockPin);
    this.draft.from(NONE, clockPin, arc);
    this.leaveRegister(key, latencyNs, 0, NONE, at + 2 * pinEdge, output);
  }

  private leaveRegister(
    key: number,
    latencyNs: number,
    lateByNs: number,
    node: number,
    at: number,
    output: PinId,
  ): void {
    if (key === NONE) return;
    const { tags, crpr } = this.context;
    const maxCrprNs = crpr.spreadNs(node);
    for (let edge = RISE; edge <= FALL; edge++) {
      const delayNs = this.results.delays.arcNs[at + edge];
      if (!Number.isNaN(delayNs))
        this.offer(tags.arrive((key & ~1) | edge, output), latencyNs, lateByNs + delayNs, node, maxCrprNs);
    }
  }

  private fromUnclockedPin(pin: PinId): void {
    this.draft.from(NONE, pin, undefined);
    for (let edge = RISE; edge <= FALL; edge++) this.leavePin(pin, undefined, RISE, edge, 0, 0, NONE);
  }

  /** False if the pin has no input delay. */
  private fromInputDelays(pin: PinId): boolean {
    const inputDelays = this.design.constraints.ports.get(pin)?.inputDelays ?? [];
    this.draft.from(NONE, pin, undefined);
    for (const delay of inputDelays) {
      const { clock, referencePin } = delay;
      if (referencePin !== undefined) this.fromReferencePin(pin, delay, referencePin);
      else if (clock === undefined) this.fromInputDelay(pin, delay, undefined, RISE, 0);
      else if (!this.context.tags.rules.clocksAt.get(pin)?.includes(clock)) {
        for (let clockEdge = delay.clockEdge; clockEdge < clock.edgeNs.length; clockEdge += 2) {
          const latencyNs = this.context.clockPaths.externalLatencyNs(this.results.bound, clock, clockEdge, delay);
          this.fromInputDelay(pin, delay, clock, clockEdge, latencyNs);
        }
      }
    }
    return inputDelays.length > 0;
  }

  /** As in OpenSTA, an ideal clock has only its source latency at a reference pin. */
  private fromReferencePin(pin: PinId, delay: PortDelay, referencePin: PinId): void {
    const { graph, clockPaths } = this.context;
    const { store, bound } = this.results;
    const vertex = graph.vertexOf[referencePin];
    if (vertex === NONE) return;
    for (let entry = store.first[vertex], end = entry + store.count[vertex]; entry < end; entry++) {
      const tag = clockPaths.clockAt(bound, entry, referencePin, delay.clockEdge);
      if (tag?.clock === undefined || tag.clock !== (delay.clock ?? tag.clock)) continue;
      const latencyNs =
        tag.clock.isPropagated || tag.isPropagated
          ? clockPaths.latencyNs(bound, entry, referencePin, tag)
          : clockPaths.sourceLatencyNs(bound, tag.clock, tag.clockEdge, tag.source);
      this.fromInputDelay(pin, delay, tag.clock, tag.clockEdge, latencyNs);
    }
  }

  private fromInputDelay(
    pin: PinId,
    delay: PortDelay,
    clock: Clock | undefined,
    clockEdge: number,
    latencyNs: number,
  ): void {
    const { bound } = this.results;
    const hasPath = clock !== undefined && !delay.includesSourceLatency;
    const node = hasPath ? this.context.crpr.externalNodeOf(bound, clock, clockEdge) : NONE;
    for (let edge = RISE; edge <= FALL; edge++) {
      const delayNs = delay.delayNs[2 * bound + edge];
      if (!Number.isNaN(delayNs)) this.leavePin(pin, clock, clockEdge, edge, latencyNs, delayNs, node);
    }
  }

  private leavePin(
    pin: PinId,
    clock: Clock | undefined,
    clockEdge: number,
    edge: number,
    latencyNs: number,
    delayNs: number,
    node: number,
  ): void {
    const { tags } = this.context;
    const waits = this.design.drives(pin) ? undefined : "at load";
    const key = this.design.isPort(pin)
      ? tags.plain(clock, clockEdge, edge)
      : tags.keyOf({ ...BLANK_TAG, clock, clockEdge, source: pin, waits }, edge);
    const driveNs = this.results.delays.driveDelayNs(pin, false, edge);
    this.offer(
      waits === undefined ? tags.start(key, pin) : key,
      latencyNs,
      delayNs + driveNs,
      node,
      this.context.crpr.spreadNs(node),
    );
  }

  /** Offers data that leaves `delayNs` after its clock has come, `latencyNs` after the edge and by way of `node`. */
  private offer(key: number, latencyNs: number, delayNs: number, node: number, maxCrprNs: number): void {
    if (key === NONE) return;
    const { tags } = this.context;
    const { sign } = this.results;
    const tag = tags.of(key);
    const edgeNs = tag.clock === undefined ? 0 : tag.clock.edgeNs[tag.clockEdge];
    const isTwinned = tag.clock !== undefined && tags.exceptions.mayIgnoreLatency(tag);
    const counted = isTwinned ? tags.keyOf({ ...tag, launchLatency: "counted" }, key & 1) : key;
    this.draft.offer(counted, sign * (edgeNs + latencyNs + delayNs), node, maxCrprNs, false);
    if (!isTwinned) return;
    const omitted = tags.keyOf({ ...tag, launchLatency: "omitted" }, key & 1);
    this.draft.offer(omitted, sign * (edgeNs + delayNs), NONE, 0, false);
  }
}
