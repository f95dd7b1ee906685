import type { Clock, PathException } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, EARLY, type InstanceId, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import { isLatchData } from "../../design/library/arcs.ts";
import type { Check } from "../../design/library/cell.ts";
import type { Endpoints } from "../graph/endpoints.ts";
import type { TimingGraph } from "../graph/graph.ts";
import { edgeStepNs, phaseBeforeNs, setupGapNs } from "./clock-edges.ts";
import type { BoundResults, ClockPaths } from "./clock-paths.ts";
import type { Tag, Tags } from "./tags.ts";

/** The capturing clock of a path, and the terms of its required time. Times are as a report shows them, not signed. */
export class Capture {
  kind: Check["kind"] | "output" = "output";
  /** `NONE` at an output. */
  clockPin: PinId = NONE;
  clock: Clock | undefined = undefined;
  clockEdge = 0;
  /** The time of the capturing edge, or the limit that a maximum or minimum delay sets. */
  edgeNs = 0;
  isPathDelay = false;
  latencyNs = 0;
  /** CRPR, uncertainty and the setup or hold time are added to the required time, so each has its sign. */
  creditNs = 0;
  uncertaintyNs = 0;
  marginNs = 0;
  /** The time borrowed at a latch. NaN for any other check. */
  borrowedNs = Number.NaN;
  requiredNs = 0;

  copy(other: Capture): void {
    this.kind = other.kind;
    this.clockPin = other.clockPin;
    this.clock = other.clock;
    this.clockEdge = other.clockEdge;
    this.edgeNs = other.edgeNs;
    this.isPathDelay = other.isPathDelay;
    this.latencyNs = other.latencyNs;
    this.creditNs = other.creditNs;
    this.uncertaintyNs = other.uncertaintyNs;
    this.marginNs = other.marginNs;
    this.borrowedNs = other.borrowedNs;
    this.requiredNs = other.requiredNs;
  }
}

/** Works out the required times of one bound at endpoints. */
export class Checks {
  /** The tightest capture that the last call to `requiredNs` found. */
  readonly tightest = new Capture();
  private readonly capture = new Capture();
  private readonly design: Design;
  private readonly sign: number;
  /** The capturing clock is timed at the opposite bound to the data. */
  private readonly other: Bound;
  /** The signal being checked. */
  private pin: PinId = NONE;
  private entry = 0;
  private key = 0;
  private signedRequiredNs = 0;

  constructor(
    private readonly graph: TimingGraph,
    private readonly tags: Tags,
    private readonly endpoints: Endpoints,
    private readonly clockPaths: ClockPaths,
    private readonly results: readonly BoundResults[],
    private readonly bound: Bound,
  ) {
    this.design = graph.design;
    this.sign = 1 - 2 * bound;
    this.other = (1 - bound) as Bound;
  }

  /** The signed time at which an entry of the endpoint's vertex reaches the endpoint. */
  arrivalNs(pin: PinId, entry: number): number {
    const { store, delays } = this.results[this.bound];
    return store.timeNs[entry] + this.sign * delays.wireNs[2 * pin + (store.key[entry] & 1)];
  }

  /** The signed time by which an entry of the endpoint's vertex must reach it. Infinite if nothing checks it. */
  requiredNs(pin: PinId, entry: number): number {
    const { design } = this;
    this.pin = pin;
    this.entry = entry;
    this.key = this.tags.advance(this.results[this.bound].store.key[entry], pin);
    this.signedRequiredNs = Infinity;
    const instance = design.instanceOf(pin);
    if (instance === NONE) this.checkOutput();
    else {
      for (const check of this.endpoints.checksOf(instance)) {
        const isLate = check.kind === "setup" || check.kind === "recovery";
        if (check.pin === design.indexOf(pin) && isLate === (this.bound === LATE)) this.checkRegister(instance, check);
      }
    }
    return this.signedRequiredNs;
  }

  private get tag(): Tag {
    return this.tags.all[this.key >> 1];
  }

  private checkOutput(): void {
    const { capture } = this;
    const delays = this.design.constraints.ports.get(this.pin)?.outputDelays ?? [];
    capture.kind = "output";
    capture.clockPin = NONE;
    for (const { clock, clockEdge, delayNs } of delays) {
      capture.marginNs = -delayNs[2 * this.bound + (this.key & 1)];
      capture.latencyNs = clock === undefined ? 0 : this.clockPaths.externalLatencyNs(this.other, clock, clockEdge);
      if (!Number.isNaN(capture.marginNs) && this.relate(clock, clockEdge, NONE, 0)) this.consider();
    }
    if (delays.length > 0) return;
    capture.marginNs = capture.latencyNs = 0;
    if (this.relate(undefined, 0, NONE, 0)) this.consider();
  }

  private checkRegister(instance: InstanceId, check: Check): void {
    const { design, capture, bound, other } = this;
    const table = check.marginNs[this.key & 1];
    const clockPin = design.pinOf(instance, check.clockPin);
    const vertex = this.graph.vertexOf[clockPin];
    const isGlobal = !check.isNonSequential && this.graph.isOnGlobalClock(clockPin);
    if (table === undefined || (vertex === NONE && !isGlobal)) return;
    const { store, delays } = this.results[other];
    const dataSlewNs = this.results[bound].delays.slewNs[2 * this.pin + (this.key & 1)];
    const marginNs =
      table.at(delays.slewNs[2 * clockPin + check.clockEdge], dataSlewNs, LATE) *
      design.constraints.derates.check[bound];
    const isLatch = check.kind === "setup" && isLatchData(design.cellOf(instance), check.pin);
    const holdsGate = bound === EARLY && this.endpoints.gatesClock(instance);
    capture.kind = check.kind;
    capture.clockPin = clockPin;
    if (isGlobal) {
      const clock = design.constraints.globalClock as Clock;
      capture.marginNs = -this.sign * marginNs;
      capture.latencyNs = this.clockPaths.externalLatencyNs(other, clock, RISE);
      if (this.relate(clock, RISE, NONE, 0)) this.consider();
      return;
    }
    for (let entry = store.first[vertex], end = entry + store.count[vertex]; entry < end; entry++) {
      const { clock, clockEdge, isClock } = this.tags.all[store.key[entry] >> 1];
      if (!isClock || clock === undefined || (store.key[entry] & 1) !== check.clockEdge) continue;
      capture.marginNs = -this.sign * marginNs;
      capture.latencyNs = this.clockPaths.latencyNs(other, entry, clockPin);
      const captureNode = clock.isPropagated ? 2 * vertex + check.clockEdge : NONE;
      if (!this.relate(clock, clockEdge, captureNode, holdsGate ? 1 : 0)) continue;
      if (isLatch && !capture.isPathDelay)
        this.borrow(
          store.find(vertex as PinId, 2 * this.tags.plain(clock, 1 - clockEdge, true) + 1 - check.clockEdge, NONE),
        );
      this.consider();
    }
  }

  /**
   * Fills in the capture's edge and required time. False if the path is not timed against this clock. A clock-gating
   * hold check (`holdsGate` is 1) uses the edge just before that of its setup check.
   */
  private relate(clock: Clock | undefined, clockEdge: number, captureNode: number, holdsGate: number): boolean {
    const { capture, bound, sign } = this;
    const { clock: launch, clockEdge: launchEdge } = this.tag;
    const { exception, setupCycles } = this.tags.exceptionsAt(this.key, this.pin, clock, clockEdge, bound);
    if (exception?.kind === "false") return false;
    if (launch && clock && this.design.constraints.unrelatedClocks.get(launch)?.has(clock)) return false;
    const launchNs = launch?.edgeNs[launchEdge] ?? 0;
    capture.isPathDelay = exception?.kind === "delay";
    if (exception?.kind === "delay") capture.edgeNs = launchNs + exception.value;
    else if (launch === undefined || clock === undefined) return false;
    else {
      const cycleNs = ({ countsLaunchCycles }: PathException): number => (countsLaunchCycles ? launch : clock).periodNs;
      const moved = bound === LATE ? exception : setupCycles;
      capture.edgeNs = launchNs + setupGapNs(launch, launchEdge, clock, clockEdge ^ holdsGate);
      if (moved !== undefined) capture.edgeNs += (moved.value - 1) * cycleNs(moved);
      if (bound === EARLY)
        capture.edgeNs -= holdsGate ? phaseBeforeNs(clock, 1 - clockEdge) : edgeStepNs(launch, clock);
      if (bound === EARLY && exception !== undefined) capture.edgeNs -= exception.value * cycleNs(exception);
    }
    capture.clock = clock;
    capture.clockEdge = clockEdge;
    capture.creditNs = capture.uncertaintyNs = 0;
    capture.borrowedNs = Number.NaN;
    const origin = launch?.isPropagated ? this.results[bound].store.origin[this.entry] : NONE;
    if (exception?.ignoresClockLatency) {
      // The launch's latency is in the arrival already, so the capture is given the same.
      capture.latencyNs = launch === undefined ? 0 : this.clockPaths.launchLatencyNs(bound, launch, launchEdge, origin);
    } else if (launch !== undefined && clock !== undefined) {
      const betweenNs = clock.uncertaintyFromNs.get(launch)?.[bound] ?? Number.NaN;
      capture.uncertaintyNs = -sign * (Number.isNaN(betweenNs) ? clock.uncertaintyNs[bound] : betweenNs);
      capture.creditNs = sign * this.clockPaths.crprNs(bound, launch, origin, clock, captureNode);
    }
    capture.requiredNs =
      capture.edgeNs + capture.latencyNs + capture.creditNs + capture.uncertaintyNs + capture.marginNs;
    return true;
  }

  /** Turns a check against a latch's closing edge into one against its opening edge, plus the time that is borrowed. */
  private borrow(openingEntry: number): void {
    const { capture } = this;
    if (openingEntry === NONE || capture.clock === undefined) return;
    const closesNs = capture.requiredNs;
    capture.edgeNs -= phaseBeforeNs(capture.clock, capture.clockEdge);
    capture.clockEdge = 1 - capture.clockEdge;
    capture.latencyNs = this.clockPaths.latencyNs(this.other, openingEntry, capture.clockPin);
    capture.marginNs = 0;
    const opensNs = capture.edgeNs + capture.latencyNs + capture.creditNs + capture.uncertaintyNs;
    capture.requiredNs = Math.min(Math.max(this.arrivalNs(this.pin, this.entry), opensNs), closesNs);
    capture.borrowedNs = capture.requiredNs - opensNs;
  }

  private consider(): void {
    if (this.sign * this.capture.requiredNs >= this.signedRequiredNs) return;
    this.signedRequiredNs = this.sign * this.capture.requiredNs;
    this.tightest.copy(this.capture);
  }
}
