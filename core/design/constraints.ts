import type { Place } from "../base/errors.ts";
import type { ByBoundAndEdge, InstanceId, NetId, PinId } from "./ids.ts";
import type { Cell } from "./library/cell.ts";
import type { OperatingConditions } from "./library/library.ts";
import { ByObject, type ClockPinRules, type DataCheck, type GatingRule, LocalDerates } from "./local-constraints.ts";

export interface Clock {
  readonly name: string;
  readonly periodNs: number;
  /** When it rises and falls within a period, starting with a rise. A clock edge is an index into this. */
  readonly edgeNs: readonly number[];
  /** Empty for a virtual clock. From a load pin, it reaches only what lies downstream of that pin. */
  sources: readonly PinId[];
  /** The clock from which a generated one derives, and which of that clock's edges causes each of its own. */
  readonly master?: { readonly clock: Clock; readonly edges: readonly number[] };
  /** @internal Which paths from its master give a generated clock its source latency. */
  readonly sourcePaths?: SourcePaths;
  /** An ideal clock reaches each register after `latencyNs`. A propagated clock has the delays of its clock tree. */
  isPropagated: boolean;
  readonly latencyNs: ByBoundAndEdge;
  readonly sourceLatencyNs: ByBoundAndEdge;
  /** @internal Bit `2 * bound + edge` is set where a source latency of zero is stated, and not just the default. */
  statedSourceLatencies?: number;
  readonly slewNs: ByBoundAndEdge;
  /** Clock uncertainty when this is the capturing clock, by bound. */
  readonly uncertaintyNs: number[];
  /** Inter-clock uncertainty, by launching clock and then by bound. NaN leaves `uncertaintyNs` in force. */
  readonly uncertaintyFromNs: Map<Clock, number[]>;
  /** @internal The same for single edges, by `4 * bound + 2 * launching edge + capturing edge`. It comes first. */
  edgeUncertaintyFromNs?: Map<Clock, number[]>;
}

/** The paths from a generated clock's master to its own sources. */
export interface SourcePaths {
  /** They pass one of these pins. */
  readonly through: readonly PinId[];
  /** Whether they may not pass a register. */
  readonly isCombinational: boolean;
  /** Whether they may start with any edge of the master, and not only with that of `master.edges`. */
  readonly takesAnyEdge: boolean;
}

/** An input delay or an output delay: the time spent outside the design. NaN where none is set. */
export interface PortDelay {
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
  readonly delayNs: ByBoundAndEdge;
  /** @internal The delay counts from the clock as it reaches this pin, and `clockEdge` is the edge there. */
  readonly referencePin?: PinId;
  /** @internal */
  readonly includesSourceLatency?: boolean;
  /** @internal */
  readonly includesNetworkLatency?: boolean;
}

export interface DrivingCell {
  readonly cell: Cell;
  /** The input whose arc is used, or −1 for all. */
  readonly fromPin: number;
  readonly pin: number;
  /** By edge. */
  readonly inputSlewNs: readonly number[];
}

export interface PortConstraints {
  inputDelays: PortDelay[];
  outputDelays: PortDelay[];
  readonly inputSlewNs: ByBoundAndEdge;
  readonly pinLoadFf: ByBoundAndEdge;
  readonly wireLoadFf: ByBoundAndEdge;
  /** By bound and edge. */
  readonly drivingCells: (DrivingCell | undefined)[];
  /** @internal The resistance of `set_drive`, for where there is no driving cell. NaN where none is set. */
  driveNsPerFf?: ByBoundAndEdge;
}

/** One `-from`, `-through` or `-to` list. */
export interface PathPoints {
  readonly pins: ReadonlySet<PinId>;
  readonly clocks: ReadonlySet<Clock>;
  /** Bit `edge` is set for each edge that counts. */
  readonly edges: number;
  /** @internal Whether its pins stand for a module's, on the wires to them. The next `-through` can then name them too. */
  readonly isOnWires?: boolean;
}

export interface PathException {
  readonly kind: "false" | "delay" | "multicycle";
  /** Bit `bound` is set for each bound that it applies to. */
  readonly bounds: number;
  readonly from: PathPoints | undefined;
  readonly through: readonly PathPoints[];
  readonly to: PathPoints | undefined;
  /** Bit `edge` is set for each edge at the endpoint that counts. */
  readonly endEdges: number;
  /** Nanoseconds for a delay, cycles for a multicycle path. One of both bounds has a hold multiplier of zero. */
  readonly value: number;
  /** Whether cycles are those of the launching clock. */
  readonly countsLaunchCycles: boolean;
  readonly ignoresClockLatency: boolean;
  /** @internal Whether other paths go on through the pins inside a path at which this delay starts or ends. */
  readonly isProbe?: boolean;
  /** @internal Where its command stands. */
  readonly place?: Place;
}

/** The paths that an exception or a margin applies to. */
export type PathScope = Pick<PathException, "bounds" | "from" | "through" | "to" | "endEdges">;

/** A `set_path_margin`: `value` nanoseconds that tighten a check. */
export interface PathMargin extends PathScope {
  readonly kind: "margin";
  readonly value: number;
}

/** A `set_disable_timing` on an instance's arcs between two pins, given by index. −1 means any pin. */
export interface DisabledArcs {
  readonly from: number;
  readonly to: number;
}

/** A limit on the whole design, with tighter ones on some pins. */
export interface Limit {
  design: number;
  readonly pins: Map<PinId, number>;
}

/** The factors of `set_timing_derate`, by bound. */
export interface Derates {
  readonly clockCell: number[];
  readonly clockNet: number[];
  readonly dataCell: number[];
  readonly dataNet: number[];
  readonly check: number[];
}

/** A net's switching activity. What is left out is propagated from the inputs. */
export interface Activity {
  readonly togglesPerNs?: number;
  /** The duty cycle: the share of the time for which it is high. */
  readonly duty?: number;
}

/** What a design must meet. Readers fill it in before the timer starts; after that it stays as it is. */
export class Constraints {
  readonly clocks: Clock[] = [];
  /** In a design from BLIF or bench, the clock of every register whose clock pin no clock reaches. */
  globalClock: Clock | undefined;
  /** Pairs of clocks between which no path is timed. */
  readonly unrelatedClocks = new Map<Clock, Set<Clock>>();
  /** By port, or by a pin inside the design that has an input or output delay. */
  readonly ports = new Map<PinId, PortConstraints>();
  /** In the order given. Of two that are equally specific the tighter wins, or the later if they name the same points. */
  readonly exceptions: PathException[] = [];
  readonly caseValues = new Map<PinId, boolean>();
  readonly disabledArcs = new Map<InstanceId, readonly DisabledArcs[]>();
  readonly disabledPins = new Set<PinId>();
  /** The ideal latency of the registers at or downstream of a pin, in place of their clock's. NaN where none is set. */
  readonly pinLatencyNs = new Map<PinId, ByBoundAndEdge>();
  /** The setup and hold margins of clock-gating checks, by bound and edge. */
  readonly clockGatingMarginNs: ByBoundAndEdge = [0, 0, 0, 0];
  /** Wire capacitance that replaces the estimate. */
  readonly netLoadFf = new Map<NetId, number>();
  readonly activities = new Map<NetId, Activity>();
  /** @internal The activity of input ports that have none of their own, and that of all data nets. */
  inputActivity: Activity | undefined;
  /** @internal */
  globalActivity: Activity | undefined;
  /** @internal By bound: those that replace each library's default. */
  readonly operatingConditions: (OperatingConditions | undefined)[] = [undefined, undefined];
  readonly maxSlewNs: Limit = { design: Infinity, pins: new Map() };
  readonly maxLoadFf: Limit = { design: Infinity, pins: new Map() };
  readonly maxFanout: Limit = { design: Infinity, pins: new Map() };
  readonly derates: Derates = { clockCell: [1, 1], clockNet: [1, 1], dataCell: [1, 1], dataNet: [1, 1], check: [1, 1] };
  /** @internal */
  readonly localDerates = new LocalDerates();
  /** @internal */
  readonly pathMargins: PathMargin[] = [];
  /** @internal */
  readonly dataChecks: DataCheck[] = [];
  /** @internal The one edge that case analysis lets through a pin. */
  readonly caseEdges = new Map<PinId, number>();
  /** @internal */
  readonly clockPins = new Map<PinId, ClockPinRules<Clock>>();
  /** @internal */
  readonly gatingRules = new ByObject<Clock, GatingRule>();
  /** @internal */
  readonly maxBorrowNs = new ByObject<Clock, number>();
  /** @internal By clock: the slew limit on its own network, and that on the data which it launches. */
  readonly clockMaxSlewNs = new Map<Clock, { clockPath: number; dataPath: number }>();
  /** @internal What `netLoadFf` leaves unsaid: the load by bound, NaN where none is set, and whether it counts the pins. */
  readonly netLoadDetails = new Map<NetId, { readonly loadFf: number[]; readonly includesPins: boolean[] }>();

  /** The constraints of a port, for filling in. */
  port(pin: PinId): PortConstraints {
    const port = this.ports.get(pin) ?? {
      inputDelays: [],
      outputDelays: [],
      inputSlewNs: [0, 0, 0, 0],
      pinLoadFf: [0, 0, 0, 0],
      wireLoadFf: [0, 0, 0, 0],
      drivingCells: [undefined, undefined, undefined, undefined],
    };
    this.ports.set(pin, port);
    return port;
  }
}
