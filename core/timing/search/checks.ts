import type { Clock, PortDelay } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, type InstanceId, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import { isLatchData } from "../../design/library/arcs.ts";
import type { Check } from "../../design/library/cell.ts";
import type { DataCheck } from "../../design/local-constraints.ts";
import { loadedMarginNs } from "../delay/loaded-margin.ts";
import { type GatingCheck, gatingMarginNs } from "../graph/gating-checks.ts";
import type { BoundResults } from "./bound-results.ts";
import { Capture } from "./capture.ts";
import { type CycleRule, edgeBefore } from "./clock-edges.ts";
import type { SearchContext } from "./context.ts";
import { Relation } from "./relation.ts";
import { isPropagatedAt, type Tag } from "./tag.ts";

/** Works out the required times of one bound at endpoints, by finding every check and every edge that captures. */
export class Checks {
  /** The tightest capture that the last call to `requiredNs` found. */
  readonly tightest = new Capture();
  private readonly design: Design;
  private readonly relation: Relation;
  private readonly capture: Capture;
  private readonly bound: Bound;
  /** The capturing clock is timed at the opposite bound to the data. */
  private readonly other: BoundResults;
  private entry = 0;
  private signedRequiredNs = 0;
  private visitor: ((capture: Capture) => void) | undefined = undefined;

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
  ) {
    this.design = context.graph.design;
    this.bound = results.bound;
    this.other = context.results[1 - results.bound];
    this.relation = new Relation(context, results.bound);
    this.capture = this.relation.capture;
  }

  /** The signed time at which an entry of the endpoint's vertex reaches the endpoint. */
  arrivalNs(pin: PinId, entry: number): number {
    return this.results.sign * this.results.timeAtNs(entry, pin);
  }

  /** The signed time by which an entry of the endpoint's vertex must reach it. Infinite if nothing checks it. */
  requiredNs(pin: PinId, entry: number): number {
    const { design } = this;
    const { endpoints } = this.context;
    this.entry = entry;
    this.signedRequiredNs = Infinity;
    if (!this.relation.begin(pin, entry)) return Infinity;
    const hasOthers = endpoints.hasOtherChecks(pin);
    const delays = hasOthers || design.isPort(pin) ? design.constraints.ports.get(pin)?.outputDelays : undefined;
    if (!this.checkOutputDelays(delays) && !this.checkCell()) this.checkPathDelay();
    if (!hasOthers) return this.signedRequiredNs;
    for (const check of endpoints.gatingChecks.get(pin) ?? []) this.checkGating(check);
    for (const check of endpoints.dataChecks.get(pin) ?? []) this.checkData(check);
    return this.signedRequiredNs;
  }

  /** Shows `visitor` every capture of an entry of the endpoint's vertex. */
  visit(pin: PinId, entry: number, visitor: (capture: Capture) => void): void {
    this.visitor = visitor;
    this.requiredNs(pin, entry);
    this.visitor = undefined;
  }

  private get edge(): number {
    return this.relation.key & 1;
  }

  private prepare(kind: Capture["kind"], rule: CycleRule, clockPin: PinId, marginNs: number): void {
    const { capture } = this;
    capture.kind = kind;
    capture.rule = rule;
    capture.clockPin = clockPin;
    capture.clockEntry = NONE;
    capture.marginNs = marginNs;
    capture.latencyNs = 0;
  }

  /** With nothing to capture it, only a maximum or minimum delay can constrain a path. */
  private checkPathDelay(): void {
    const { design, relation, capture } = this;
    this.prepare("output", "register", NONE, 0);
    if (!relation.relate(undefined, RISE, NONE)) return;
    // A delay from a clock does not end at each clock pin, only at those that it names.
    const isClockPin = !design.isPort(relation.pin) && design.cellPinOf(relation.pin).isClock;
    if (!isClockPin || capture.exception?.to !== undefined) this.consider();
  }

  /** False if none of them is for this bound and edge. */
  private checkOutputDelays(delays: readonly PortDelay[] | undefined): boolean {
    let isDelayed = false;
    for (let i = 0; delays !== undefined && i < delays.length; i++) {
      const delayNs = delays[i].delayNs[2 * this.bound + this.edge];
      if (Number.isNaN(delayNs)) continue;
      isDelayed = true;
      this.checkOutputDelay(delays[i], -delayNs);
    }
    return isDelayed;
  }

  private checkOutputDelay(delay: PortDelay, marginNs: number): void {
    const { clockPaths, crpr } = this.context;
    const { relation, capture, other } = this;
    const { clock, referencePin } = delay;
    this.prepare("output", "register", NONE, marginNs);
    if (referencePin !== undefined) {
      for (let entry = this.firstAt(referencePin), end = this.endAt(referencePin); entry < end; entry++) {
        const tag = clockPaths.clockAt(other.bound, entry, referencePin, delay.clockEdge);
        if (tag !== undefined && tag.clock === (clock ?? tag.clock) && this.relateAt(referencePin, entry, tag))
          this.consider();
      }
    } else if (clock === undefined) {
      if (relation.relate(undefined, RISE, NONE)) this.consider();
    } else {
      for (let clockEdge = delay.clockEdge; clockEdge < clock.edgeNs.length; clockEdge += 2) {
        const node = delay.includesSourceLatency ? NONE : crpr.externalNodeOf(other.bound, clock, clockEdge);
        capture.latencyNs = clockPaths.externalLatencyNs(other.bound, clock, clockEdge, delay);
        if (relation.relate(clock, clockEdge, node)) this.consider();
      }
    }
  }

  /** False if the pin's cell does not check it. */
  private checkCell(): boolean {
    const { design } = this;
    const instance = design.instanceOf(this.relation.pin);
    if (instance === NONE) return false;
    const checks = this.context.endpoints.checksOf(instance);
    let isChecked = false;
    for (let i = 0; i < checks.length; i++) {
      const { pin, kind } = checks[i];
      if (pin !== design.indexOf(this.relation.pin)) continue;
      isChecked = true;
      if ((kind === "setup" || kind === "recovery") === (this.bound === LATE)) this.checkRegister(instance, checks[i]);
    }
    return isChecked;
  }

  private checkRegister(instance: InstanceId, check: Check): void {
    const { graph, clockPaths } = this.context;
    const { design, relation, other, edge } = this;
    const { delays, sign } = this.results;
    const table = check.marginNs[edge];
    if (table === undefined) return;
    const clockPin = design.pinOf(instance, check.clockPin);
    const clockSlewNs = graph.vertexOf[clockPin] === NONE ? 0 : other.delays.slewNs[2 * clockPin + check.clockEdge];
    const dataSlewNs = delays.slewNs[2 * relation.pin + edge];
    const byLoad = check.byLoad?.[edge];
    const tableNs =
      byLoad === undefined
        ? table.at(clockSlewNs, dataSlewNs, LATE)
        : loadedMarginNs(this.context, instance, byLoad, 2 * this.bound + edge, clockSlewNs, dataSlewNs);
    const marginNs = -sign * tableNs * delays.derating.ofCheck(instance, edge);
    const isLatch = check.kind === "setup" && isLatchData(design.cellOf(instance), check.pin);
    let isClocked = false;
    for (let entry = this.firstAt(clockPin), end = this.endAt(clockPin); entry < end; entry++) {
      const tag = clockPaths.clockAt(other.bound, entry, clockPin, check.clockEdge);
      if (tag === undefined) continue;
      isClocked = true;
      this.prepare(check.kind, "register", clockPin, marginNs);
      if (!this.relateAt(clockPin, entry, tag)) continue;
      if (isLatch) this.borrow(tag, 1 - check.clockEdge);
      this.consider();
    }
    if (isClocked || check.isNonSequential) return;
    const clock = graph.isOnGlobalClock(clockPin) ? design.constraints.globalClock : undefined;
    this.prepare(check.kind, "register", clockPin, marginNs);
    if (clock !== undefined) this.capture.latencyNs = clockPaths.externalLatencyNs(other.bound, clock, RISE);
    if (relation.relate(clock, RISE, NONE)) this.consider();
  }

  /** Lets the data at a latch arrive as late as it does, between the `pinEdge` that opens it and the `closing` edge. */
  private borrow(closing: Tag, pinEdge: number): void {
    const { clockPaths } = this.context;
    const { design, relation, capture, other } = this;
    const { clockPin } = capture;
    const clock = closing.clock as Clock;
    if (capture.exception?.kind === "delay" && capture.exception.ignoresClockLatency) {
      capture.requiredNs -= capture.marginNs;
      capture.marginNs = 0;
      return;
    }
    const { pins, instances, clocks } = design.constraints.maxBorrowNs;
    const limitNs =
      pins.get(relation.pin) ?? pins.get(clockPin) ?? instances.get(design.instanceOf(clockPin)) ?? clocks.get(clock);
    for (let entry = this.firstAt(clockPin), end = this.endAt(clockPin); entry < end; entry++) {
      const tag = clockPaths.clockAt(other.bound, entry, clockPin, pinEdge);
      if (tag?.clock !== clock || tag.clockEdge !== edgeBefore(clock, closing.clockEdge)) continue;
      const latencyNs = clockPaths.latencyNs(other.bound, entry, clockPin, tag);
      const arrivalNs = this.arrivalNs(relation.pin, this.entry);
      capture.clockEntry = entry;
      relation.borrow(tag, this.nodeAt(clockPin, entry, tag), latencyNs, arrivalNs, limitNs ?? Infinity);
      return;
    }
  }

  private checkGating(check: GatingCheck): void {
    const { bound, other } = this;
    const { clockPin, opening } = check;
    if (this.relation.launch.kind !== "data") return;
    for (let entry = this.firstAt(clockPin), end = this.endAt(clockPin); entry < end; entry++) {
      const tag = this.context.clockPaths.clockAt(other.bound, entry, clockPin, bound === LATE ? opening : 1 - opening);
      if (tag === undefined) continue;
      const marginNs = gatingMarginNs(this.design, check, tag.clock as Clock, bound, this.edge);
      this.prepare(bound === LATE ? "setup" : "hold", "gating", clockPin, -this.results.sign * marginNs);
      if (this.relateAt(clockPin, entry, tag) && !this.isLeftToPathDelay) this.consider();
    }
  }

  /** Whatever a clock launches to the related pin captures, with all the delay that it has there. */
  private checkData({ relatedPin, relatedEdge, marginNs }: DataCheck): void {
    const { graph, tags, clockPaths, crpr } = this.context;
    const { bound, other, capture } = this;
    const signedMarginNs = -this.results.sign * marginNs[2 * bound + this.edge];
    if (Number.isNaN(signedMarginNs) || graph.arcs.isBlocked(relatedPin)) return;
    for (let entry = this.firstAt(relatedPin), end = this.endAt(relatedPin); entry < end; entry++) {
      const key = tags.at(other.store.key[entry], relatedPin);
      if (key === NONE || (key & 1) !== relatedEdge) continue;
      const tag = tags.of(key);
      if (tag.clock === undefined || tag.kind === "source" || tag.launchLatency === "omitted") continue;
      this.prepare(bound === LATE ? "setup" : "hold", "data", relatedPin, signedMarginNs);
      capture.clockEntry = entry;
      capture.latencyNs = clockPaths.sinceEdgeNs(other.bound, entry, relatedPin);
      const node = crpr.lastNodeOf(other.bound, graph.vertexOf[relatedPin] as PinId, entry);
      if (this.relation.relate(tag.clock, tag.clockEdge, node, tag) && !this.isLeftToPathDelay) this.consider();
    }
  }

  /** A path delay replaces a gating or data check, and `checkPathDelay` times it, unless it names the capturing clock. */
  private get isLeftToPathDelay(): boolean {
    return this.capture.isPathDelay && !this.capture.exception?.to?.clocks.size;
  }

  /** Relates the signal to the clock that an entry brings to `pin`, where it has `tag`. */
  private relateAt(pin: PinId, entry: number, tag: Tag): boolean {
    this.capture.clockEntry = entry;
    this.capture.latencyNs = this.context.clockPaths.latencyNs(this.other.bound, entry, pin, tag);
    return this.relation.relate(tag.clock, tag.clockEdge, this.nodeAt(pin, entry, tag), tag);
  }

  private nodeAt(pin: PinId, entry: number, tag: Tag): number {
    const { graph, crpr } = this.context;
    return isPropagatedAt(tag, this.other.bound)
      ? crpr.nodeOf(graph.vertexOf[pin] as PinId, this.other.store.key[entry])
      : NONE;
  }

  /** With `endAt`, the range of the entries of the pin's vertex at the capturing bound. */
  private firstAt(pin: PinId): number {
    const vertex = this.context.graph.vertexOf[pin];
    return vertex === NONE ? 0 : this.other.store.first[vertex];
  }

  private endAt(pin: PinId): number {
    const vertex = this.context.graph.vertexOf[pin];
    return vertex === NONE ? 0 : this.other.store.first[vertex] + this.other.store.count[vertex];
  }

  private consider(): void {
    const { capture } = this;
    this.visitor?.(capture);
    if (this.results.sign * capture.requiredNs >= this.signedRequiredNs) return;
    this.signedRequiredNs = this.results.sign * capture.requiredNs;
    this.tightest.copy(capture);
  }
}
