import type { ByBoundAndEdge, InstanceId, NetId, PinId } from "./ids.ts";
import type { Cell } from "./library/cell.ts";
import type { OperatingConditions } from "./library/library.ts";

export interface Clock {
  readonly name: string;
  readonly periodNs: number;
  /** When it first rises and falls. */
  readonly edgeNs: readonly number[];
  /** Empty for a virtual clock. */
  sources: readonly PinId[];
  /** The clock from which a generated one derives, and which of that clock's edges causes each of its own. */
  readonly master?: { readonly clock: Clock; readonly edges: readonly number[] };
  /** An ideal clock reaches each register after `latencyNs`. A propagated clock has the delays of its clock tree. */
  isPropagated: boolean;
  readonly latencyNs: ByBoundAndEdge;
  readonly sourceLatencyNs: ByBoundAndEdge;
  readonly slewNs: ByBoundAndEdge;
  /** Clock uncertainty when this is the capturing clock, by bound. */
  readonly uncertaintyNs: number[];
  /** Inter-clock uncertainty, by launching clock and then by bound. NaN leaves `uncertaintyNs` in force. */
  readonly uncertaintyFromNs: Map<Clock, number[]>;
}

/** An input delay or an output delay: the time spent outside the design. NaN where none is set. */
export interface PortDelay {
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
  readonly delayNs: ByBoundAndEdge;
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
}

/** One `-from`, `-through` or `-to` list. */
export interface PathPoints {
  readonly pins: ReadonlySet<PinId>;
  readonly clocks: ReadonlySet<Clock>;
  /** Bit `edge` is set for each edge that counts. */
  readonly edges: number;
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
  /** Nanoseconds for a delay, cycles for a multicycle path. */
  readonly value: number;
  /** Whether cycles are those of the launching clock. */
  readonly countsLaunchCycles: boolean;
  readonly ignoresClockLatency: boolean;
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
  readonly ports = new Map<PinId, PortConstraints>();
  /** In the order given: of two that are equally specific, the later wins. */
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
