import type { Clock, PathException } from "../../design/constraints.ts";
import { type Bound, LATE, NONE, type PinId } from "../../design/ids.ts";
import { Capture } from "./capture.ts";
import { checkGapNs, phaseBeforeNs } from "./clock-edges.ts";
import type { SearchContext } from "./context.ts";
import { holdCyclesOf } from "./exceptions.ts";
import { BLANK_TAG, type Tag } from "./tag.ts";

/** Relates a signal at an endpoint to a clock edge that captures it: by exceptions, cycles, uncertainty and CRPR. */
export class Relation {
  /** The caller sets its kind, clock pin and entry, rule, latency and margin. `relate` fills in the rest. */
  readonly capture = new Capture();
  /** The signal being checked. */
  pin: PinId = NONE;
  key = 0;
  launch: Tag = BLANK_TAG;
  private launchNode: number = NONE;
  private readonly sign: number;

  constructor(
    private readonly context: SearchContext,
    private readonly bound: Bound,
  ) {
    this.sign = 1 - 2 * bound;
  }

  /** Turns to an entry of the endpoint's vertex. False if that is no path which ends there. */
  begin(pin: PinId, entry: number): boolean {
    const { graph, tags, crpr, results } = this.context;
    this.pin = pin;
    this.key = tags.at(results[this.bound].store.key[entry], pin);
    if (this.key === NONE) return false;
    this.launch = tags.of(this.key);
    // Nothing ends at the pin where it starts.
    const { kind, clock, source } = this.launch;
    const startsHere = kind === "clock" ? tags.rules.leaderOf(clock as Clock, pin) === source : source === pin;
    if (kind === "source" || startsHere) return false;
    this.launchNode = crpr.lastNodeOf(this.bound, graph.vertexOf[pin] as PinId, entry);
    return true;
  }

  /**
   * Fills in the capture for an edge of `clock`, whose path ends at `node`, and which has `tag` if it comes to a pin.
   * False if the signal is not timed against it.
   */
  relate(clock: Clock | undefined, clockEdge: number, node: number, tag: Tag = BLANK_TAG): boolean {
    const { capture, bound, launch } = this;
    const { tags, graph } = this.context;
    const { exception, setupCycles, marginNs } = tags.exceptionsAt(this.key, this.pin, clock, clockEdge, bound);
    const isPathDelay = exception?.kind === "delay";
    const ignoresLatency = isPathDelay && exception.ignoresClockLatency;
    if (exception?.kind === "false" || launch.launchLatency === (ignoresLatency ? "counted" : "omitted")) return false;
    // As in OpenSTA, a path delay to an output holds whatever the output's clock and its latency.
    const endsAtOutput = isPathDelay && capture.kind === "output";
    const { unrelatedClocks } = graph.design.constraints;
    if (!endsAtOutput && launch.clock && clock && unrelatedClocks.get(launch.clock)?.has(clock)) return false;
    capture.edgeNs = launch.clock === undefined ? 0 : launch.clock.edgeNs[launch.clockEdge];
    if (isPathDelay) capture.edgeNs += exception.value;
    else if (launch.clock === undefined || clock === undefined) return false;
    else {
      capture.edgeNs += checkGapNs(launch.clock, launch.clockEdge, clock, clockEdge, capture.rule, bound);
      capture.edgeNs += this.multicycleShiftNs(launch.clock, clock, exception, setupCycles);
    }
    capture.exception = exception;
    capture.setupCycles = setupCycles;
    capture.isPathDelay = isPathDelay;
    capture.pathMarginNs = isPathDelay ? 0 : -this.sign * marginNs;
    capture.borrowedNs = Number.NaN;
    if (ignoresLatency || endsAtOutput) capture.latencyNs = 0;
    this.captureBy(clock, clockEdge, endsAtOutput ? NONE : node, tag);
    if (ignoresLatency) capture.creditNs = capture.uncertaintyNs = 0;
    this.sum();
    return true;
  }

  /**
   * Turns the check against a latch's closing edge into one against its `opening` edge, plus the time that data
   * borrows by arriving at `arrivalNs`. A path delay says when the latch opens.
   */
  borrow(opening: Tag, node: number, latencyNs: number, arrivalNs: number, limitNs: number): void {
    const { capture } = this;
    const openNs = phaseBeforeNs(opening.clock as Clock, capture.waveformEdge);
    const closesNs = capture.requiredNs - capture.uncertaintyNs + (capture.isPathDelay ? openNs : 0);
    if (!capture.isPathDelay) capture.edgeNs -= openNs;
    capture.latencyNs = latencyNs;
    capture.marginNs = 0;
    this.captureBy(opening.clock, opening.clockEdge, node, opening);
    this.sum();
    const opensNs = capture.requiredNs;
    capture.requiredNs = Math.min(Math.max(arrivalNs, opensNs), closesNs + capture.uncertaintyNs, opensNs + limitNs);
    capture.borrowedNs = capture.requiredNs - opensNs;
  }

  private captureBy(clock: Clock | undefined, clockEdge: number, node: number, tag: Tag): void {
    const { capture, sign } = this;
    capture.clock = clock;
    capture.waveformEdge = clockEdge;
    capture.clockEdge = clockEdge & 1;
    capture.uncertaintyNs = clock === undefined ? 0 : -sign * this.uncertaintyNs(clock, clockEdge, tag);
    capture.creditNs = sign * this.context.crpr.creditNs(this.bound, this.launchNode, node);
  }

  private sum(): void {
    const { edgeNs, latencyNs, creditNs, uncertaintyNs, marginNs, pathMarginNs } = this.capture;
    this.capture.requiredNs = edgeNs + latencyNs + creditNs + uncertaintyNs + marginNs + pathMarginNs;
  }

  private multicycleShiftNs(
    launch: Clock,
    clock: Clock,
    cycles: PathException | undefined,
    setupCycles: PathException | undefined,
  ): number {
    const setup = this.bound === LATE ? cycles : setupCycles;
    // A data check's setup is within the launching cycle, so its count starts from zero.
    const usual = this.capture.rule === "data" && this.bound === LATE ? 0 : 1;
    const setupNs = setup === undefined ? 0 : (setup.value - usual) * cycleNs(setup, launch, clock);
    if (this.bound === LATE || cycles === undefined) return setupNs;
    return setupNs - holdCyclesOf(cycles) * cycleNs(cycles, launch, clock);
  }

  /** That between two edges comes first, then that between two clocks, that of a pin, and the capturing clock's. */
  private uncertaintyNs(clock: Clock, clockEdge: number, tag: Tag): number {
    const { bound, launch } = this;
    if (launch.clock !== undefined) {
      const slot = 4 * bound + 2 * (launch.clockEdge & 1) + (clockEdge & 1);
      const betweenEdgesNs = clock.edgeUncertaintyFromNs?.get(launch.clock)?.[slot] ?? Number.NaN;
      if (!Number.isNaN(betweenEdgesNs)) return betweenEdgesNs;
      const betweenClocksNs = clock.uncertaintyFromNs.get(launch.clock)?.[bound] ?? Number.NaN;
      if (!Number.isNaN(betweenClocksNs)) return betweenClocksNs;
    }
    return Number.isNaN(tag.uncertaintyNs[bound]) ? clock.uncertaintyNs[bound] : tag.uncertaintyNs[bound];
  }
}

function cycleNs({ countsLaunchCycles }: PathException, launch: Clock, capture: Clock): number {
  return (countsLaunchCycles ? launch : capture).periodNs;
}
