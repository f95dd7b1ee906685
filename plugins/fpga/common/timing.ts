import { NONE } from "tauten";
import { INPUT, type Layout, LUT, OUTPUT, REGISTER } from "./layout.ts";

/** Delays closer than this are equal. */
export const TIE_NS = 1e-9;

/** Longest paths in a layout, by one pass each way. An edge's delay includes the LUT that it enters. */
export class Timing {
  periodNs = 0;
  readonly edgeNs: Float64Array;
  /** By node: the longest path up to its output, and on from there. −∞ if there is none. */
  readonly arrivalNs: Float64Array;
  readonly tailNs: Float64Array;
  /** The nodes that have inputs, each after the LUTs that feed it. The last are the `ends`. */
  order: Int32Array = new Int32Array(0);
  /** The outputs and registers. */
  readonly ends: readonly number[];
  private readonly sorted: Int32Array;
  private readonly endNs: Float64Array;

  /** Until nodes are placed, `assumedNs` can stand for the delay of every edge. */
  constructor(
    readonly layout: Layout,
    private readonly assumedNs?: number,
  ) {
    const { kind, nodeLimit } = layout;
    this.edgeNs = new Float64Array(layout.source.length);
    this.arrivalNs = new Float64Array(nodeLimit);
    this.tailNs = new Float64Array(nodeLimit);
    this.endNs = new Float64Array(nodeLimit);
    this.sorted = new Int32Array(nodeLimit);
    this.ends = layout.nodes().filter((node) => kind[node] === OUTPUT || kind[node] === REGISTER);
    for (const node of layout.nodes())
      if (kind[node] === INPUT || kind[node] === REGISTER) this.arrivalNs[node] = layout.traitsOf(node).startNs;
    for (const node of this.ends) this.endNs[node] = layout.traitsOf(node).endNs;
    this.update();
  }

  /** Times the layout as it now is, and returns its period. */
  update(): number {
    const { layout, edgeNs, arrivalNs, tailNs, assumedNs } = this;
    const { kind, classOf, source, inputCount, lutSize } = layout;
    const order = this.sort();
    let periodNs = 0;
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      const isLut = kind[node] === LUT;
      let latestNs = -Infinity;
      for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++) {
        const from = source[edge];
        const closesLoop = isLut && kind[from] === LUT && classOf[from] >= classOf[node];
        edgeNs[edge] = closesLoop ? -Infinity : (assumedNs ?? layout.betweenNs(from, node));
        if (arrivalNs[from] + edgeNs[edge] > latestNs) latestNs = arrivalNs[from] + edgeNs[edge];
      }
      if (isLut) arrivalNs[node] = latestNs;
      else periodNs = Math.max(periodNs, latestNs + this.endNs[node]);
    }
    tailNs.fill(-Infinity);
    for (let i = order.length - 1; i >= 0; i--) {
      const node = order[i];
      const afterNs = this.afterNs(node);
      for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++)
        if (edgeNs[edge] + afterNs > tailNs[source[edge]]) tailNs[source[edge]] = edgeNs[edge] + afterNs;
    }
    this.periodNs = periodNs;
    return periodNs;
  }

  /** The longest way on for a path that has come through one of the node's inputs. */
  afterNs(node: number): number {
    return this.layout.kind[node] === LUT ? this.tailNs[node] : this.endNs[node];
  }

  /** The longest path through an edge. */
  throughNs(edge: number): number {
    const { layout } = this;
    return this.arrivalNs[layout.source[edge]] + this.edgeNs[edge] + this.afterNs(layout.nodeOf(edge));
  }

  /** The longest path that enters a node. */
  intoNs(node: number): number {
    const { inputCount, lutSize } = this.layout;
    let longestNs = -Infinity;
    for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++)
      longestNs = Math.max(longestNs, this.throughNs(edge));
    return longestNs;
  }

  /** When a node's inputs would all have come through it, if it stood on another tile. */
  readyAtNs(node: number, atX: number, atY: number): number {
    const { layout } = this;
    const { kind, x, y, source, lutSize } = layout;
    let latestNs = -Infinity;
    for (let edge = node * lutSize, end = edge + layout.inputCount[node]; edge < end; edge++) {
      const from = source[edge];
      const stageNs = layout.stageNs(kind[from], kind[node], x[from] - atX, y[from] - atY);
      latestNs = Math.max(latestNs, this.arrivalNs[from] + stageNs);
    }
    return latestNs;
  }

  /** The longest path on from a node's output, if it stood on another tile. */
  tailAtNs(node: number, atX: number, atY: number): number {
    const { layout } = this;
    const { kind, x, y, nextSink } = layout;
    let longestNs = -Infinity;
    for (let edge = layout.firstSink[node]; edge !== NONE; edge = nextSink[edge]) {
      const to = layout.nodeOf(edge);
      longestNs = Math.max(
        longestNs,
        layout.stageNs(kind[node], kind[to], x[to] - atX, y[to] - atY) + this.afterNs(to),
      );
    }
    return longestNs;
  }

  /** When the signal would have come through an edge, if it were taken from a given copy. */
  viaNs(copy: number, edge: number): number {
    return this.arrivalNs[copy] + this.layout.betweenNs(copy, this.layout.nodeOf(edge));
  }

  /** Copies read the same classes, so the order of the classes holds through every edit. */
  private sort(): Int32Array {
    const { firstCopy, nextCopy, kind } = this.layout;
    let count = 0;
    for (let nodeClass = 0; nodeClass < firstCopy.length; nodeClass++)
      for (let node = firstCopy[nodeClass]; node !== NONE; node = nextCopy[node])
        if (kind[node] === LUT) this.sorted[count++] = node;
    this.sorted.set(this.ends, count);
    this.order = this.sorted.subarray(0, count + this.ends.length);
    return this.order;
  }
}
