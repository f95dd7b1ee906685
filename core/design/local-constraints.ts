/** The records of constraints that are set on single pins, instances, cells or nets. */
import type { ByBoundAndEdge, InstanceId, NetId, PinId } from "./ids.ts";
import type { Cell } from "./library/cell.ts";

/** A list of values none of which is set yet. By default it is by bound and edge. */
export function unsetValues(count = 4): number[] {
  return new Array<number>(count).fill(Number.NaN);
}

/** What becomes of the clocks that pass a pin. The key `undefined` stands for every clock. NaN is a value not set. */
export interface ClockPinRules<Clock> {
  /** Whether clocks are propagated from here on. */
  isPropagated: boolean;
  /** The latency of one clock from here on. That of every clock is in `Constraints.pinLatencyNs`. */
  readonly latencyNs: Map<Clock, ByBoundAndEdge>;
  /** For the clocks that start here. */
  readonly sourceLatencyNs: Map<Clock | undefined, ByBoundAndEdge>;
  /** By bound. */
  readonly uncertaintyNs: number[];
  readonly senses: Map<Clock | undefined, "positive" | "negative" | "stop">;
}

/** A `set_data_check`: `pin` must be steady around an edge at `relatedPin`. */
export interface DataCheck {
  readonly pin: PinId;
  readonly relatedPin: PinId;
  readonly relatedEdge: number;
  /** By bound and the edge at `pin`. NaN where there is no check. */
  readonly marginNs: ByBoundAndEdge;
}

/** What is said of the clock-gating checks at a pin, an instance or a clock. */
export interface GatingRule {
  /** By bound and the enable's edge. NaN where none is set. */
  readonly marginNs: ByBoundAndEdge;
  /** The clock's level while the enable must be steady, where it is stated. */
  activeLevel: boolean | undefined;
  isDisabled: boolean;
}

/** A value that can be set on pins, instances and clocks. */
export class ByObject<Clock, Value> {
  readonly pins = new Map<PinId, Value>();
  readonly instances = new Map<InstanceId, Value>();
  readonly clocks = new Map<Clock, Value>();
}

/** The delays that a derate scales. */
export const CELL_DELAY = 0;
export const CELL_CHECK = 1;
export const NET_DELAY = 2;

/** Derates for single edges and objects. Each list is by `slotOf`, with NaN where none is set. */
export class LocalDerates {
  design: number[] | undefined = undefined;
  readonly cells = new Map<Cell, number[]>();
  readonly instances = new Map<InstanceId, number[]>();
  readonly nets = new Map<NetId, number[]>();

  static blank(): number[] {
    return unsetValues(24);
  }

  static slotOf(kind: number, isClock: boolean, bound: number, edge: number): number {
    return 8 * kind + 4 * Number(isClock) + 2 * bound + edge;
  }

  get isEmpty(): boolean {
    return this.design === undefined && this.cells.size + this.instances.size + this.nets.size === 0;
  }
}
