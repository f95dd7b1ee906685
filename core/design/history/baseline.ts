import type { Design } from "../design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { Floorplan } from "../layout/floorplan.ts";
import type { Cell } from "../library/cell.ts";

/** The ways in which an instance can differ from the baseline's. */
export const ADDED = 1;
export const RESIZED = 2;
export const MOVED = 4;
const RELOCKED = 8;

/** A snapshot of a design, against which its later states can be compared. Ids are never reused. */
export class Baseline {
  /** By id. Undefined for what was already gone. */
  readonly instanceNames: readonly (string | undefined)[];
  readonly netNames: readonly (string | undefined)[];
  readonly floorplan: Floorplan | undefined;
  readonly retimingCount: number;
  private readonly cells: readonly Cell[];
  private readonly xDbu: Int32Array;
  private readonly yDbu: Int32Array;
  private readonly orientation: Int32Array;
  private readonly status: Int32Array;
  private readonly locks: Int32Array;
  private readonly isEditable: Int32Array;
  private readonly firstPin: Int32Array;
  private readonly nextPin: Int32Array;

  constructor(readonly design: Design) {
    const instances = Array.from({ length: design.instanceIdLimit }, (_, id) => id as InstanceId);
    const nets = Array.from({ length: design.netIdLimit }, (_, id) => id as NetId);
    this.instanceNames = instances.map((id) => (design.hasInstance(id) ? design.instanceName(id) : undefined));
    this.netNames = nets.map((id) => (design.hasNet(id) ? design.netName(id) : undefined));
    this.floorplan = design.floorplan;
    this.retimingCount = design.retimings.length;
    this.cells = instances.map((id) => design.cellOf(id));
    this.xDbu = Int32Array.from(instances, (id) => design.xDbu(id));
    this.yDbu = Int32Array.from(instances, (id) => design.yDbu(id));
    this.orientation = Int32Array.from(instances, (id) => design.orientationOf(id));
    this.status = Int32Array.from(instances, (id) => design.statusOf(id));
    this.locks = Int32Array.from(instances, (id) => design.locksOf(id));
    this.isEditable = Int32Array.from(nets, (id) => Number(design.canEditNet(id)));
    this.firstPin = Int32Array.from(nets, (id) => design.firstPin(id));
    this.nextPin = new Int32Array(design.pinIdLimit).map((_, id) => design.nextPin(id as PinId));
  }

  /** How an instance that now exists differs, as a sum of the bits above. */
  changesTo(instance: InstanceId): number {
    const { design } = this;
    if (this.instanceNames[instance] === undefined) return ADDED;
    const isUnmoved =
      design.xDbu(instance) === this.xDbu[instance] &&
      design.yDbu(instance) === this.yDbu[instance] &&
      design.orientationOf(instance) === this.orientation[instance] &&
      design.statusOf(instance) === this.status[instance];
    return (
      (design.cellOf(instance) === this.cells[instance] ? 0 : RESIZED) |
      (isUnmoved ? 0 : MOVED) |
      (design.locksOf(instance) === this.locks[instance] ? 0 : RELOCKED)
    );
  }

  /** By pin: the net that it was on, or `NONE`. */
  netsOfPins(): Int32Array {
    const nets = new Int32Array(this.nextPin.length).fill(NONE);
    for (const [net, first] of this.firstPin.entries())
      for (let pin = first; pin !== NONE; pin = this.nextPin[pin]) nets[pin] = net;
    return nets;
  }

  /** Whether a net that now exists has the same pins, in the same order, and the same protection. */
  hasSameNet(net: NetId): boolean {
    const { design } = this;
    if (this.netNames[net] === undefined || Number(design.canEditNet(net)) !== this.isEditable[net]) return false;
    let pin = design.firstPin(net);
    if (pin !== this.firstPin[net]) return false;
    while (pin !== NONE && design.nextPin(pin) === this.nextPin[pin]) pin = design.nextPin(pin);
    return pin === NONE;
  }
}
