import { withRoom } from "../../base/arrays.ts";
import { NONE, type PinId } from "../ids.ts";

/** A net's wire as resistors and grounded capacitors. Node 0 is the driver, and every node follows its parent. */
export class RcTree {
  nodeCount = 0;
  parent: Int32Array = new Int32Array(16);
  /** The pin at each node, or `NONE`. */
  pin: Int32Array = new Int32Array(16);
  /** The resistance to the parent. */
  ohm: Float64Array = new Float64Array(16);
  /** The wire's capacitance, without that of pins. */
  capacitanceFf: Float64Array = new Float64Array(16);
  /** @internal For a net that came as a pi model: the sinks' Elmore delays, which its resistors cannot give. */
  statedElmoreNs: ReadonlyMap<PinId, number> | undefined;

  /** @internal Starts again, with no node. */
  clear(): void {
    this.nodeCount = 0;
    this.statedElmoreNs = undefined;
  }

  /** Starts again, with the driver alone. */
  reset(driver: PinId): void {
    this.clear();
    this.add(NONE, driver, 0, 0);
  }

  add(parent: number, pin: PinId, ohm: number, capacitanceFf: number): number {
    const node = this.nodeCount++;
    if (node === this.parent.length) this.grow();
    this.parent[node] = parent;
    this.pin[node] = pin;
    this.ohm[node] = ohm;
    this.capacitanceFf[node] = capacitanceFf;
    return node;
  }

  private grow(): void {
    this.parent = withRoom(this.parent, this.nodeCount);
    this.pin = withRoom(this.pin, this.nodeCount);
    this.ohm = withRoom(this.ohm, this.nodeCount);
    this.capacitanceFf = withRoom(this.capacitanceFf, this.nodeCount);
  }
}
