import type { WireRc } from "tauten/design";
import { NS_PER_OHM_FF } from "tauten/timing";
import { FIXED_POINT, parentsFirst, type TreeNode, xUmOf, yUmOf } from "./movable-tree.ts";

export interface WireConstants {
  readonly horizontal: WireRc;
  readonly vertical: WireRc;
  /** √β of eq. 12, by which a span |Δ| becomes √(Δ² + β). */
  readonly smoothingUm: number;
}

/** Delay formulation I (eqs. 3–6), with π segments: a net's Elmore delays as smooth functions of its points. */
export class ElmoreNet {
  private readonly order: readonly number[];
  /** By node: the segment to its parent, and the slopes of that segment's two spans. */
  private readonly nsPerFf: Float64Array;
  private readonly wireFf: Float64Array;
  private readonly xSlope: Float64Array;
  private readonly ySlope: Float64Array;
  /** By node: the capacitance at and beyond it, without any of the segment to its parent. */
  private readonly beyondFf: Float64Array;
  private readonly elmoreNs: Float64Array;
  /** By node, for one sink: the resistance that the ways to the node and to the sink share. */
  private readonly sharedNsPerFf: Float64Array;
  private readonly isOnWay: Uint8Array;

  constructor(
    private readonly tree: readonly TreeNode[],
    private readonly wire: WireConstants,
  ) {
    const column = (): Float64Array => new Float64Array(tree.length);
    this.order = parentsFirst(tree);
    [this.nsPerFf, this.wireFf, this.xSlope, this.ySlope] = [column(), column(), column(), column()];
    [this.beyondFf, this.elmoreNs, this.sharedNsPerFf] = [column(), column(), column()];
    this.isOnWay = new Uint8Array(tree.length);
  }

  moveTo(positionsUm: Float64Array): void {
    const { tree, order, nsPerFf, wireFf, beyondFf, elmoreNs } = this;
    const { horizontal, vertical, smoothingUm } = this.wire;
    for (let node = 0; node < tree.length; node++) beyondFf[node] = tree[node].loadFf;
    for (let at = order.length - 1; at > 0; at--) {
      const node = order[at];
      const { parent } = tree[node];
      const dxUm = xUmOf(tree[node], positionsUm) - xUmOf(tree[parent], positionsUm);
      const dyUm = yUmOf(tree[node], positionsUm) - yUmOf(tree[parent], positionsUm);
      const xUm = Math.sqrt(dxUm * dxUm + smoothingUm * smoothingUm);
      const yUm = Math.sqrt(dyUm * dyUm + smoothingUm * smoothingUm);
      this.xSlope[node] = dxUm / xUm;
      this.ySlope[node] = dyUm / yUm;
      nsPerFf[node] = (horizontal.ohmPerUm * xUm + vertical.ohmPerUm * yUm) * NS_PER_OHM_FF;
      wireFf[node] = horizontal.ffPerUm * xUm + vertical.ffPerUm * yUm;
      beyondFf[parent] += wireFf[node] + beyondFf[node];
    }
    for (let at = 1; at < order.length; at++) {
      const node = order[at];
      elmoreNs[node] = elmoreNs[tree[node].parent] + nsPerFf[node] * (wireFf[node] / 2 + beyondFf[node]);
    }
  }

  get loadFf(): number {
    return this.beyondFf[0];
  }

  /** From a driver of some resistance to a sink, without the driver's intrinsic delay. */
  delayNs(sink: number, driverNsPerFf: number): number {
    return driverNsPerFf * this.loadFf + this.elmoreNs[sink];
  }

  /** Adds the derivatives of `delayNs` by the positions to `gradient`. */
  addGradient(sink: number, driverNsPerFf: number, gradient: Float64Array): void {
    const { tree, order, nsPerFf, sharedNsPerFf, isOnWay } = this;
    const { horizontal, vertical } = this.wire;
    isOnWay.fill(0);
    for (let node = sink; node > 0; node = tree[node].parent) isOnWay[node] = 1;
    sharedNsPerFf[0] = driverNsPerFf;
    for (let at = 1; at < order.length; at++) {
      const node = order[at];
      const { parent, point } = tree[node];
      sharedNsPerFf[node] = sharedNsPerFf[parent] + isOnWay[node] * nsPerFf[node];
      const perFf = (sharedNsPerFf[parent] + sharedNsPerFf[node]) / 2;
      const perOhm = isOnWay[node] * (this.wireFf[node] / 2 + this.beyondFf[node]) * NS_PER_OHM_FF;
      const byX = this.xSlope[node] * (perFf * horizontal.ffPerUm + perOhm * horizontal.ohmPerUm);
      const byY = this.ySlope[node] * (perFf * vertical.ffPerUm + perOhm * vertical.ohmPerUm);
      pull(gradient, point, byX, byY);
      pull(gradient, tree[parent].point, -byX, -byY);
    }
  }
}

function pull(gradient: Float64Array, point: number, byX: number, byY: number): void {
  if (point === FIXED_POINT) return;
  gradient[2 * point] += byX;
  gradient[2 * point + 1] += byY;
}
