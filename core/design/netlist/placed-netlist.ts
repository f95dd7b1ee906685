import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import {
  type Floorplan,
  MIRROR_X,
  MIRROR_Y,
  type PlacementStatus,
  type PortSpot,
  type Spot,
  TURNED,
  UNPLACED,
} from "../layout/floorplan.ts";
import type { Cell } from "../library/cell.ts";
import type { Fabric } from "../library/fabric.ts";
import { Netlist } from "./netlist.ts";

/** The read side of a design's placement. Corners are integers in database units; pin positions are in microns. */
export abstract class PlacedNetlist extends Netlist {
  /** Every floorplan that the design has had. The journal records only which one is current. */
  protected readonly floorplans: Floorplan[] = [];
  /** Its position in that list, counted from one. */
  protected readonly floorplanNumber = this.journal.column();
  protected readonly instanceX = this.journal.column();
  protected readonly instanceY = this.journal.column();
  protected readonly instanceOrientation = this.journal.column();
  protected readonly instanceStatus = this.journal.column(UNPLACED);

  /** Undefined for a bare netlist. */
  get floorplan(): Floorplan | undefined {
    const { values } = this.floorplanNumber;
    return values.length === 0 || values[0] === 0 ? undefined : this.floorplans[values[0] - 1];
  }

  /** Undefined unless the design is for an FPGA. */
  get fabric(): Fabric | undefined {
    return this.library.traits.fabric;
  }

  get dbuPerUm(): number {
    return this.floorplan?.dbuPerUm ?? 1000;
  }

  /** Whether there is a floorplan and every instance has a position. */
  get isPlaced(): boolean {
    return this.floorplan !== undefined && this.instances().every((instance) => this.statusOf(instance) !== UNPLACED);
  }

  statusOf(instance: InstanceId): PlacementStatus {
    return this.instanceStatus.values[instance] as PlacementStatus;
  }

  xDbu(instance: InstanceId): number {
    return this.instanceX.values[instance];
  }

  yDbu(instance: InstanceId): number {
    return this.instanceY.values[instance];
  }

  orientationOf(instance: InstanceId): number {
    return this.instanceOrientation.values[instance];
  }

  spotOf(instance: InstanceId): Spot {
    return { xDbu: this.xDbu(instance), yDbu: this.yDbu(instance), orientation: this.orientationOf(instance) };
  }

  widthDbu(cell: Cell, orientation = 0): number {
    return Math.round((orientation & TURNED ? cell.heightUm : cell.widthUm) * this.dbuPerUm);
  }

  heightDbu(cell: Cell, orientation = 0): number {
    return this.widthDbu(cell, orientation ^ TURNED);
  }

  /** NaN for a pin that has no position. */
  pinXUm(pin: PinId): number {
    const instance = this.instanceOf(pin);
    if (instance === NONE) return (this.portSpotOf(pin)?.xDbu ?? Number.NaN) / this.dbuPerUm;
    if (this.statusOf(instance) === UNPLACED) return Number.NaN;
    const orientation = this.orientationOf(instance);
    const isTurned = (orientation & TURNED) !== 0;
    // A quarter turn to the left takes (x, y) to (−y, x), which mirrors x by itself.
    const offsetUm = this.pinOffsetUm(pin, !isTurned, isTurned === ((orientation & MIRROR_X) === 0));
    return this.xDbu(instance) / this.dbuPerUm + offsetUm;
  }

  pinYUm(pin: PinId): number {
    const instance = this.instanceOf(pin);
    if (instance === NONE) return (this.portSpotOf(pin)?.yDbu ?? Number.NaN) / this.dbuPerUm;
    if (this.statusOf(instance) === UNPLACED) return Number.NaN;
    const orientation = this.orientationOf(instance);
    const offsetUm = this.pinOffsetUm(pin, (orientation & TURNED) !== 0, (orientation & MIRROR_Y) !== 0);
    return this.yDbu(instance) / this.dbuPerUm + offsetUm;
  }

  /** The half-perimeter wirelength (HPWL) of the net's placed pins. */
  hpwlUm(net: NetId): number {
    let leftUm = Infinity;
    let rightUm = -Infinity;
    let bottomUm = Infinity;
    let topUm = -Infinity;
    for (let pin = this.firstPin(net); pin !== NONE; pin = this.nextPin(pin)) {
      const xUm = this.pinXUm(pin);
      const yUm = this.pinYUm(pin);
      if (xUm < leftUm) leftUm = xUm;
      if (xUm > rightUm) rightUm = xUm;
      if (yUm < bottomUm) bottomUm = yUm;
      if (yUm > topUm) topUm = yUm;
    }
    return leftUm > rightUm ? 0 : rightUm - leftUm + topUm - bottomUm;
  }

  /** The sum of the nets' HPWL. */
  get wirelengthUm(): number {
    let totalUm = 0;
    for (let net = 0 as NetId; net < this.netIdLimit; net++) totalUm += this.hpwlUm(net);
    return totalUm;
  }

  private portSpotOf(pin: PinId): PortSpot | null | undefined {
    return this.floorplan?.portSpots[this.indexOf(pin)];
  }

  private pinOffsetUm(pin: PinId, alongWidth: boolean, isMirrored: boolean): number {
    const cell = this.cellOf(this.instanceOf(pin));
    const cellPin = cell.pins[this.indexOf(pin)];
    if (alongWidth) return isMirrored ? cell.widthUm - cellPin.xUm : cellPin.xUm;
    return isMirrored ? cell.heightUm - cellPin.yUm : cellPin.yUm;
  }
}
