/** The wire cost of annealing: each net's bounding box, kept up to date by Betz's incremental method. */
import { NONE } from "tauten";
import { IntList } from "tauten/base";
import { type Layout, LUT } from "./layout.ts";
import type { Region } from "./region.ts";

/** Cheng's measurements of how much longer than its half-perimeter a net of so many terminals is. */
const CROSSINGS = [
  [3, 1],
  [5, 1.1536],
  [10, 1.4493],
  [20, 1.8924],
  [30, 2.2334],
  [50, 2.7933],
  [100, 4.1013],
];
/** Up to this many nodes, measuring a net anew is quicker than updating it. */
const SMALL_NET = 5;
/** A box is, for x and then for y: its low and its high side, and how many nodes lie on each. */
const BOX = 8;

function crossingFactor(terminalCount: number): number {
  if (terminalCount <= CROSSINGS[0][0]) return 1;
  let above = 1;
  while (above < CROSSINGS.length - 1 && CROSSINGS[above][0] < terminalCount) above++;
  const [[fewer, low], [more, high]] = [CROSSINGS[above - 1], CROSSINGS[above]];
  return low + ((high - low) * (terminalCount - fewer)) / (more - fewer);
}

/** Whether the node drives a net that needs wire. Constants are not routed. */
function isRouted({ kind, inputCount, firstSink }: Layout, node: number): boolean {
  return firstSink[node] !== NONE && (kind[node] !== LUT || inputCount[node] > 0);
}

export interface NetBox extends Region {
  readonly factor: number;
}

/** The box around a net without one of its nodes. Undefined if that leaves nothing to wire. */
export function boxWithout(layout: Layout, net: number, node: number): NetBox | undefined {
  const { x, y, firstSink, nextSink } = layout;
  if (!isRouted(layout, net)) return undefined;
  let [left, right, bottom, top] = [layout.width, 0, layout.height, 0];
  let count = 0;
  for (let other = net, edge = firstSink[net]; ; other = layout.nodeOf(edge), edge = nextSink[edge]) {
    if (other !== node) {
      left = Math.min(left, x[other]);
      right = Math.max(right, x[other]);
      bottom = Math.min(bottom, y[other]);
      top = Math.max(top, y[other]);
      count++;
    }
    if (edge === NONE) return count === 0 ? undefined : { left, right, bottom, top, factor: crossingFactor(count + 1) };
  }
}

/** It holds for one netlist. A net has the number of the node that drives it. */
export class NetBoxes {
  readonly netCount: number;
  /** The nodes of each net, and the nets of each node, each once. */
  private readonly firstNode: Int32Array;
  private readonly nodes: Int32Array;
  private readonly firstNet: Int32Array;
  private readonly nets: Int32Array;
  private readonly factor: Float64Array;
  private readonly boxes: Int32Array;
  private readonly length: Int32Array;
  /** The nets that the move on trial touches, and what it would make of them. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly trialBoxes: Int32Array;
  private readonly trialLength: Int32Array;
  /** By net: `trial` while it is being updated, and one more once it has been measured anew. */
  private readonly progress: Float64Array;
  private trial = 0;

  constructor(private readonly layout: Layout) {
    const { nodeLimit, lutSize, source, firstSink, nextSink } = layout;
    const [nodes, nets] = [new IntList(), new IntList()];
    this.firstNode = new Int32Array(nodeLimit + 1);
    this.firstNet = new Int32Array(nodeLimit + 1);
    this.factor = new Float64Array(nodeLimit);
    const [lastNet, lastNode] = [new Int32Array(nodeLimit).fill(NONE), new Int32Array(nodeLimit).fill(NONE)];
    const lastNetOnTile = new Int32Array(layout.firstOnTile.length).fill(NONE);
    let tileCount = 0;
    const addNode = (net: number, node: number): void => {
      if (lastNet[node] !== net) nodes.push(node);
      if (lastNetOnTile[layout.tileOf(node)] !== net) tileCount++;
      lastNet[node] = lastNetOnTile[layout.tileOf(node)] = net;
    };
    const addNet = (node: number, net: number): void => {
      if (lastNode[net] !== node && isRouted(layout, net)) nets.push(net);
      lastNode[net] = node;
    };
    this.netCount = 0;
    for (let node = 0; node < nodeLimit; node++) {
      if (isRouted(layout, node)) {
        tileCount = 0;
        addNode(node, node);
        for (let edge = firstSink[node]; edge !== NONE; edge = nextSink[edge]) addNode(node, layout.nodeOf(edge));
        this.factor[node] = crossingFactor(tileCount);
        this.netCount++;
      }
      addNet(node, node);
      for (let input = 0; input < layout.inputCount[node]; input++) addNet(node, source[node * lutSize + input]);
      this.firstNode[node + 1] = nodes.length;
      this.firstNet[node + 1] = nets.length;
    }
    this.nodes = nodes.view();
    this.nets = nets.view();
    this.boxes = new Int32Array(BOX * nodeLimit);
    this.trialBoxes = new Int32Array(BOX * nodeLimit);
    this.length = new Int32Array(nodeLimit).map((_, net) => (this.factor[net] > 0 ? this.measure(net, this.boxes) : 0));
    this.trialLength = new Int32Array(nodeLimit);
    this.touched = new Int32Array(nodeLimit);
    this.progress = new Float64Array(nodeLimit);
  }

  /** The sum of the half-perimeters. */
  get wirelength(): number {
    return this.length.reduce((sum, length) => sum + length, 0);
  }

  /** The same, with each corrected for its number of terminals. */
  get cost(): number {
    let sum = 0;
    for (let net = 0; net < this.length.length; net++) sum += this.factor[net] * this.length[net];
    return sum;
  }

  /** Starts to price a move. All of its nodes must have their new coordinates by the first `shift`. */
  begin(): void {
    this.trial += 2;
    this.touchedCount = 0;
  }

  /** Tells of one node of the move, and where it was. */
  shift(node: number, oldX: number, oldY: number): void {
    const { progress, trial, boxes, trialBoxes, trialLength, firstNode, nets } = this;
    const { x, y } = this.layout;
    for (let i = this.firstNet[node], end = this.firstNet[node + 1]; i < end; i++) {
      const net = nets[i];
      if (progress[net] > trial) continue;
      const at = BOX * net;
      if (progress[net] < trial) {
        this.touched[this.touchedCount++] = net;
        if (firstNode[net + 1] - firstNode[net] <= SMALL_NET) {
          trialLength[net] = this.span(net);
          progress[net] = trial + 1;
          continue;
        }
        for (let side = at; side < at + BOX; side++) trialBoxes[side] = boxes[side];
        progress[net] = trial;
      }
      if (slide(trialBoxes, at, oldX, x[node]) && slide(trialBoxes, at + 4, oldY, y[node])) {
        trialLength[net] = trialBoxes[at + 1] - trialBoxes[at] + trialBoxes[at + 5] - trialBoxes[at + 4];
      } else {
        trialLength[net] = this.measure(net, trialBoxes);
        progress[net] = trial + 1;
      }
    }
  }

  /** What the move adds to `cost`. */
  change(): number {
    const { touched, factor, trialLength, length } = this;
    let sum = 0;
    for (let i = 0; i < this.touchedCount; i++)
      sum += factor[touched[i]] * (trialLength[touched[i]] - length[touched[i]]);
    return sum;
  }

  commit(): void {
    const { boxes, trialBoxes, firstNode } = this;
    for (let i = 0; i < this.touchedCount; i++) {
      const net = this.touched[i];
      this.length[net] = this.trialLength[net];
      if (firstNode[net + 1] - firstNode[net] <= SMALL_NET) continue;
      for (let side = BOX * net; side < BOX * (net + 1); side++) boxes[side] = trialBoxes[side];
    }
  }

  private span(net: number): number {
    const { nodes } = this;
    const { x, y } = this.layout;
    let left = x[net];
    let right = left;
    let bottom = y[net];
    let top = bottom;
    for (let i = this.firstNode[net] + 1, end = this.firstNode[net + 1]; i < end; i++) {
      left = lesser(left, x[nodes[i]]);
      right = greater(right, x[nodes[i]]);
      bottom = lesser(bottom, y[nodes[i]]);
      top = greater(top, y[nodes[i]]);
    }
    return right - left + top - bottom;
  }

  private measure(net: number, boxes: Int32Array): number {
    const { x, y } = this.layout;
    return this.measureAxis(net, x, boxes, BOX * net) + this.measureAxis(net, y, boxes, BOX * net + 4);
  }

  private measureAxis(net: number, coordinates: Int32Array, boxes: Int32Array, at: number): number {
    const { nodes } = this;
    let low = coordinates[net];
    let high = low;
    let lowCount = 0;
    let highCount = 0;
    for (let i = this.firstNode[net], end = this.firstNode[net + 1]; i < end; i++) {
      const value = coordinates[nodes[i]];
      if (value <= low) {
        lowCount = value < low ? 1 : lowCount + 1;
        low = value;
      }
      if (value >= high) {
        highCount = value > high ? 1 : highCount + 1;
        high = value;
      }
    }
    boxes[at] = low;
    boxes[at + 1] = high;
    boxes[at + 2] = lowCount;
    boxes[at + 3] = highCount;
    return high - low;
  }
}

// These two do not branch, since no processor can predict which of two coordinates is the smaller.
const lesser = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));
const greater = (a: number, b: number): number => a - ((a - b) & ((a - b) >> 31));

/** Moves one node along an axis of a box. False if it was alone on a side that it left, which is then unknown. */
function slide(boxes: Int32Array, at: number, from: number, to: number): boolean {
  if (from === to) return true;
  const ahead = to < from ? at : at + 1;
  const behind = to < from ? at + 1 : at;
  if (from === boxes[behind] && --boxes[behind + 2] === 0) return false;
  if (to === boxes[ahead]) boxes[ahead + 2]++;
  else if (to < from === to < boxes[ahead]) {
    boxes[ahead] = to;
    boxes[ahead + 2] = 1;
  }
  return true;
}
