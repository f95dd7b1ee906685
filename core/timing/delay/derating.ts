import type { Derates } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import type { Bound, InstanceId, PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { CELL_CHECK, CELL_DELAY, LocalDerates, NET_DELAY } from "../../design/local-constraints.ts";

/** The factors of `set_timing_derate` for one bound. An instance's comes before its cell's, and that before the design's. */
export class Derating {
  private readonly derates: Derates;
  /** Undefined if there are none. */
  private readonly local: LocalDerates | undefined;

  constructor(
    private readonly design: Design,
    private readonly bound: Bound,
  ) {
    const { derates, localDerates } = design.constraints;
    this.derates = derates;
    this.local = localDerates.isEmpty ? undefined : localDerates;
  }

  /** The factor on every wire that data takes, unless some wires or edges have their own. */
  get ofAllWires(): number | undefined {
    return this.local === undefined ? this.derates.dataNet[this.bound] : undefined;
  }

  /** The factor on an arc's delay. As in OpenSTA, `edge` is the one at the arc's input. */
  ofArc(instance: InstanceId, cell: Cell, isClock: boolean, edge: number): number {
    const general = (isClock ? this.derates.clockCell : this.derates.dataCell)[this.bound];
    return this.local === undefined ? general : this.ofCell(instance, cell, CELL_DELAY, isClock, edge) || general;
  }

  ofCheck(instance: InstanceId, edge: number): number {
    const general = this.derates.check[this.bound];
    if (this.local === undefined) return general;
    return this.ofCell(instance, this.design.cellOf(instance), CELL_CHECK, false, edge) || general;
  }

  /** The factor on the delay of the wire to a pin. */
  ofWire(pin: PinId, isClock: boolean, edge: number): number {
    const { local } = this;
    const general = (isClock ? this.derates.clockNet : this.derates.dataNet)[this.bound];
    if (local === undefined) return general;
    const slot = LocalDerates.slotOf(NET_DELAY, isClock, this.bound, edge);
    return local.nets.get(this.design.netOf(pin))?.[slot] || local.design?.[slot] || general;
  }

  /** Derates an arc's four delays, from `delaysNs[at]` on, as those of data. `size` stands in for its cell. */
  scaleArc(instance: InstanceId, size: Cell | undefined, delaysNs: Float64Array, at: number): void {
    if (this.local === undefined && this.derates.dataCell[this.bound] === 1) return;
    const cell = size ?? this.design.cellOf(instance);
    for (let transition = 0; transition < 4; transition++)
      delaysNs[at + transition] *= this.ofArc(instance, cell, false, transition >> 1);
  }

  /** Falsy where none is set. */
  private ofCell(instance: InstanceId, cell: Cell, kind: number, isClock: boolean, edge: number): number | undefined {
    const { instances, cells, design } = this.local as LocalDerates;
    const slot = LocalDerates.slotOf(kind, isClock, this.bound, edge);
    return instances.get(instance)?.[slot] || cells.get(cell)?.[slot] || design?.[slot];
  }
}
