import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import { RcTree } from "../../design/layout/rc-tree.ts";
import type { WireModel } from "./wire-model.ts";

export const NS_PER_OHM_FF = 1e-6;

/** A driver's record starts at `RECORD * driver`, with its total loads by `2 * bound + edge`. These fields follow. */
export const RECORD = 8;
export const WIRE_FF = 4;
export const FAR_FF = 5;
export const TAU_NS = 6;
const IS_CURRENT = 7;

/**
 * The parasitics of each driver: its net's RC tree, reduced to a total capacitance, a pi model (O'Brien and Savarino,
 * ICCAD 1989) and each sink's Elmore delay. The trees themselves are not kept.
 */
export class Loads {
  /** A record for each driver, which fits one cache line. */
  records: Float64Array = new Float64Array(0);
  /** By pin. */
  elmoreNs: Float64Array = new Float64Array(0);
  private readonly tree = new RcTree();
  /** The first three moments of the admittance below each node, and then its Elmore delay. */
  private moments: Float64Array = new Float64Array(0);

  constructor(
    private readonly design: Design,
    private readonly wires: WireModel,
  ) {}

  /** A second store for the same wires, so that estimates do not overwrite this one. */
  blankCopy(): Loads {
    return new Loads(this.design, this.wires);
  }

  grow(pinCount: number): void {
    this.records = withRoom(this.records, RECORD * pinCount);
    this.elmoreNs = withRoom(this.elmoreNs, pinCount);
  }

  invalidate(driver: PinId): void {
    this.records[RECORD * driver + IS_CURRENT] = 0;
  }

  invalidateAll(): void {
    this.records = new Float64Array(this.records.length);
  }

  /** Brings a driver's figures up to date. An ideal net has no load at all. */
  update(driver: PinId, isIdeal: boolean): void {
    if (this.records[RECORD * driver + IS_CURRENT] === 0) this.compute(driver, isIdeal);
  }

  private compute(driver: PinId, isIdeal: boolean): void {
    const { design, tree, records } = this;
    const net = design.netOf(driver);
    for (let field = 0; field < RECORD; field++) records[RECORD * driver + field] = Number(field === IS_CURRENT);
    this.elmoreNs[driver] = 0;
    const statedFf = design.constraints.netLoadFf.size === 0 ? undefined : design.constraints.netLoadFf.get(net);
    const details = statedFf === undefined ? undefined : design.constraints.netLoadDetails.get(net);
    if (net === NONE) tree.reset(driver);
    else if (!isIdeal && (statedFf === undefined || details?.loadFf.some(Number.isNaN))) this.wires.build(net, tree);
    else {
      tree.reset(driver);
      tree.capacitanceFf[0] = statedFf ?? 0;
      for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
        this.elmoreNs[pin] = 0;
        if (pin !== driver) tree.add(0, pin, 0, 0);
      }
    }
    if (!isIdeal) this.reduce(driver);
    if (!isIdeal && details !== undefined) this.restate(driver, details.loadFf, details.includesPins);
  }

  /** Puts the loads of `set_load`, by bound, in place of the wire's, or of the whole net's. */
  private restate(driver: PinId, loadsFf: readonly number[], includesPins: readonly boolean[]): void {
    const record = this.records.subarray(RECORD * driver);
    for (let slot = 0; slot < 4; slot++) {
      const pinsFf = includesPins[slot >> 1] ? 0 : record[slot] - record[WIRE_FF];
      if (!Number.isNaN(loadsFf[slot >> 1])) record[slot] = pinsFf + loadsFf[slot >> 1];
    }
    record[FAR_FF] = record[TAU_NS] = 0;
  }

  private reduce(driver: PinId): void {
    const { nodeCount, parent, ohm, capacitanceFf, pin, statedElmoreNs } = this.tree;
    if (4 * nodeCount > this.moments.length) this.moments = withRoom(this.moments, 4 * nodeCount);
    const { moments, records } = this;
    let wireFf = 0;
    for (let node = 0; node < nodeCount; node++) {
      wireFf += capacitanceFf[node];
      moments[4 * node] = capacitanceFf[node] + (pin[node] === NONE ? 0 : this.addPinLoad(pin[node] as PinId, driver));
      moments[4 * node + 1] = moments[4 * node + 2] = moments[4 * node + 3] = 0;
    }
    for (let slot = 0; slot < 4; slot++) records[RECORD * driver + slot] += wireFf;
    records[RECORD * driver + WIRE_FF] = wireFf;
    for (let node = nodeCount - 1; node > 0; node--) {
      const r = ohm[node] * NS_PER_OHM_FF;
      const y1 = moments[4 * node];
      const y2 = moments[4 * node + 1];
      const above = 4 * parent[node];
      moments[above] += y1;
      moments[above + 1] += y2 - r * y1 * y1;
      moments[above + 2] += moments[4 * node + 2] - 2 * r * y1 * y2 + r * r * y1 * y1 * y1;
    }
    for (let node = 1; node < nodeCount; node++) {
      moments[4 * node + 3] = moments[4 * parent[node] + 3] + ohm[node] * NS_PER_OHM_FF * moments[4 * node];
      if (pin[node] !== NONE) this.elmoreNs[pin[node]] = moments[4 * node + 3];
    }
    if (statedElmoreNs !== undefined) for (const [sink, ns] of statedElmoreNs) this.elmoreNs[sink] = ns;
    if (moments[2] <= 0) return;
    records[RECORD * driver + FAR_FF] = (moments[1] * moments[1]) / moments[2];
    records[RECORD * driver + TAU_NS] = -moments[2] / moments[1];
  }

  /** Adds a pin's capacitance to its driver's totals, and returns the mean of its late rise and fall values. */
  private addPinLoad(pin: PinId, driver: PinId): number {
    const { design, records } = this;
    if (!design.isPort(pin)) {
      const { loadFf } = design.cellPinOf(pin);
      for (let slot = 0; slot < 4; slot++) records[RECORD * driver + slot] += loadFf[slot];
      return (loadFf[0] + loadFf[1]) / 2;
    }
    const port = design.constraints.ports.get(pin);
    if (port === undefined) return 0;
    for (let slot = 0; slot < 4; slot++)
      records[RECORD * driver + slot] += port.pinLoadFf[slot] + port.wireLoadFf[slot];
    return port.pinLoadFf[0] + port.wireLoadFf[0];
  }
}
