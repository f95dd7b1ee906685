/**
 * The FPGA plugins' model of a design: pads and logic elements on tiles, as flat arrays. Input `k` of a node is the edge
 * `node * lutSize + k`. Copies of one LUT form a class, which is the choice node of Chen and Cong's duplication graph.
 */
import { NONE } from "tauten";
import { type Fabric, type GridSize, tileKind } from "tauten/fpga";
import type { Tile } from "./region.ts";

export const ABSENT = 0;
export const INPUT = 1;
export const OUTPUT = 2;
/** An element without a flip-flop. */
export const LUT = 3;
/** An element with one, at which paths end and start. */
export const REGISTER = 4;

/** What the copies of a node have in common. */
export interface NodeClass {
  readonly kind: number;
  /** Any number that names a register's clock, or `NONE`. */
  readonly clock: number;
  /** When an input or a register launches, and what an output or a register adds to a path. −∞ if it is not timed. */
  readonly startNs: number;
  readonly endNs: number;
  readonly isFixed: boolean;
  readonly isCopyable: boolean;
}

export interface Circuit {
  readonly fabric: Fabric;
  readonly size: GridSize;
  /** A LUT's comes after those of the LUTs that feed it, but for the edges that close loops. */
  readonly classes: readonly NodeClass[];
  readonly nodes: readonly {
    readonly class: number;
    readonly inputs: readonly number[];
    readonly x: number;
    readonly y: number;
  }[];
}

/** Few enough for an exact cover. */
export const MAX_CLASS_SIZE = 16;
/** The most copies that one edit may make for a while, beyond those that a step may keep. */
const MAX_TENTATIVE_COPIES = 200;

/** So that a table of equal delays still gives a scale. */
const LEAST_TILE_NS = 1e-4;

export class Layout {
  readonly fabric: Fabric;
  readonly width: number;
  readonly height: number;
  readonly classes: readonly NodeClass[];
  readonly lutSize: number;
  readonly nodeLimit: number;
  /** The mean delay of one more tile of wire. */
  readonly tileNs: number;
  /** By tile: how many elements or pads it takes. */
  readonly elementRoom: Int32Array;
  readonly padRoom: Int32Array;
  /** By node. Lists end in `NONE`. */
  readonly kind: Int32Array;
  readonly classOf: Int32Array;
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly inputCount: Int32Array;
  readonly nextOnTile: Int32Array;
  readonly nextCopy: Int32Array;
  readonly firstSink: Int32Array;
  /** By edge. */
  readonly source: Int32Array;
  readonly nextSink: Int32Array;
  /** By tile, and by class. */
  readonly firstOnTile: Int32Array;
  readonly firstCopy: Int32Array;
  /** All of the columns, so that one copy saves them. */
  private readonly state: Int32Array;
  private readonly added: Int32Array;
  /** By distance in y and x. */
  private readonly wireNs: Float64Array;
  private readonly members: Int32Array;
  private readonly seen: Float64Array;
  private readonly isTouched: Uint8Array;
  private visit = 0;

  /** `spareCount` is how many nodes may be added for good. */
  constructor(
    { fabric, size, classes, nodes }: Circuit,
    private readonly spareCount = 0,
  ) {
    const { width, height } = size;
    const nodeLimit = nodes.length + spareCount + MAX_TENTATIVE_COPIES;
    const [edgeLimit, tileCount] = [nodeLimit * fabric.lutSize, width * height];
    this.fabric = fabric;
    this.width = width;
    this.height = height;
    this.classes = classes;
    this.lutSize = fabric.lutSize;
    this.nodeLimit = nodeLimit;
    const kindAt = (tile: number) => tileKind(fabric, size, tile % width, Math.floor(tile / width));
    this.elementRoom = new Int32Array(tileCount).map((_, tile) =>
      kindAt(tile) === "cluster" ? fabric.clusterSize : 0,
    );
    this.padRoom = new Int32Array(tileCount).map((_, tile) => (kindAt(tile) === "pads" ? fabric.padsPerTile : 0));
    this.wireNs = new Float64Array(tileCount).map((_, tile) => fabric.wireNs(tile % width, Math.floor(tile / width)));
    this.tileNs = Math.max((this.wireNs[tileCount - 1] - this.wireNs[1]) / (width + height - 3), LEAST_TILE_NS);
    this.isTouched = new Uint8Array(tileCount);
    this.members = new Int32Array(nodeLimit);
    this.seen = new Float64Array(nodeLimit);
    this.state = new Int32Array(8 * nodeLimit + 2 * edgeLimit + tileCount + classes.length + 1).fill(NONE);
    let used = 0;
    const column = (length: number): Int32Array => {
      used += length;
      return this.state.subarray(used - length, used);
    };
    this.kind = column(nodeLimit).fill(ABSENT);
    this.inputCount = column(nodeLimit).fill(0);
    this.classOf = column(nodeLimit);
    this.x = column(nodeLimit);
    this.y = column(nodeLimit);
    this.nextOnTile = column(nodeLimit);
    this.nextCopy = column(nodeLimit);
    this.firstSink = column(nodeLimit);
    this.source = column(edgeLimit);
    this.nextSink = column(edgeLimit);
    this.firstOnTile = column(tileCount);
    this.firstCopy = column(classes.length);
    this.added = column(1).fill(0);
    for (const [node, given] of nodes.entries()) this.add(node, given.class, given.inputs, given.y * width + given.x);
  }

  /** How many more copies may be kept. Below zero, there are too many. */
  get copiesLeft(): number {
    return this.spareCount - this.added[0];
  }

  save(): Int32Array {
    return this.state.slice();
  }

  restore(saved: Int32Array): void {
    this.state.set(saved);
  }

  nodes(): number[] {
    const nodes: number[] = [];
    for (let node = 0; node < this.nodeLimit; node++) if (this.kind[node] !== ABSENT) nodes.push(node);
    return nodes;
  }

  nodesOn(tile: number): number[] {
    return listFrom(this.firstOnTile[tile], this.nextOnTile);
  }

  /** The node's class, itself included. */
  copiesOf(node: number): number[] {
    return listFrom(this.firstCopy[this.classOf[node]], this.nextCopy);
  }

  /** The edges that the node drives. */
  sinksOf(node: number): number[] {
    return listFrom(this.firstSink[node], this.nextSink);
  }

  /** The edges into the node. */
  inputsOf(node: number): number[] {
    const edges: number[] = [];
    for (let input = 0; input < this.inputCount[node]; input++) edges.push(node * this.lutSize + input);
    return edges;
  }

  /** The nodes that feed the node, each once. */
  driversOf(node: number): number[] {
    const first = node * this.lutSize;
    const drivers: number[] = [];
    for (let edge = first; edge < first + this.inputCount[node]; edge++)
      if (!drivers.includes(this.source[edge])) drivers.push(this.source[edge]);
    return drivers;
  }

  /** The node that an edge enters. */
  nodeOf(edge: number): number {
    return (edge / this.lutSize) | 0;
  }

  traitsOf(node: number): NodeClass {
    return this.classes[this.classOf[node]];
  }

  spotOf(node: number): Tile {
    return { x: this.x[node], y: this.y[node] };
  }

  tileOf(node: number): number {
    return this.y[node] * this.width + this.x[node];
  }

  distance(first: number, second: number): number {
    return Math.abs(this.x[first] - this.x[second]) + Math.abs(this.y[first] - this.y[second]);
  }

  /** From one kind of node's output to another's, or to its flip-flop or its pad, so many tiles away. */
  stageNs(fromKind: number, toKind: number, dx: number, dy: number): number {
    const { delays } = this.fabric;
    const offset = Math.abs(dy) * this.width + Math.abs(dx);
    if (offset === 0 && fromKind >= LUT && toKind >= LUT) return delays.withinClusterNs + delays.lutNs;
    const leavingNs = fromKind === INPUT ? delays.inputPadNs : delays.outOfClusterNs;
    const enteringNs = toKind === OUTPUT ? delays.outputPadNs : delays.intoClusterNs + delays.lutNs;
    return leavingNs + this.wireNs[offset] + enteringNs;
  }

  /** The same between two nodes, where they stand. */
  betweenNs(from: number, to: number): number {
    return this.stageNs(this.kind[from], this.kind[to], this.x[from] - this.x[to], this.y[from] - this.y[to]);
  }

  /** Puts a node on a tile, whether or not it fits. */
  move(node: number, tile: number): void {
    unlink(this.firstOnTile, this.tileOf(node), this.nextOnTile, node);
    this.isTouched[this.tileOf(node)] = 1;
    this.put(node, tile);
  }

  /** Makes an edge come from another copy of its source. */
  rewire(edge: number, copy: number): void {
    unlink(this.firstSink, this.source[edge], this.nextSink, edge);
    this.connect(edge, copy);
    this.isTouched[this.tileOf(this.nodeOf(edge))] = 1;
  }

  /** Adds a copy that has the node's inputs, and no sinks yet. */
  copy(node: number, tile: number): number {
    const copy = this.kind.indexOf(ABSENT);
    const inputs = this.inputsOf(node).map((edge) => this.source[edge]);
    this.add(copy, this.classOf[node], inputs, tile);
    this.added[0]++;
    return copy;
  }

  /** Deletes a copy if it has no sinks and is not the last, and then likewise those that fed it. */
  sweep(first: number): void {
    const pending = [first];
    for (const node of pending) {
      if (this.kind[node] !== LUT || this.firstSink[node] !== NONE || this.copiesOf(node).length === 1) continue;
      for (const edge of this.inputsOf(node)) {
        unlink(this.firstSink, this.source[edge], this.nextSink, edge);
        pending.push(this.source[edge]);
      }
      unlink(this.firstOnTile, this.tileOf(node), this.nextOnTile, node);
      unlink(this.firstCopy, this.classOf[node], this.nextCopy, node);
      this.kind[node] = ABSENT;
      this.inputCount[node] = 0;
      this.added[0]--;
    }
  }

  /** Gives all of a node's sinks to another copy, and deletes it. */
  merge(node: number, survivor: number): void {
    for (const edge of this.sinksOf(node)) this.rewire(edge, survivor);
    this.sweep(node);
  }

  /** The clusters that break a limit, among those that an edit has touched since the last call. */
  crowdedTiles(): number[] {
    const crowded: number[] = [];
    for (let tile = this.isTouched.indexOf(1); tile >= 0; tile = this.isTouched.indexOf(1, tile + 1))
      if (this.elementRoom[tile] > 0 && this.excessOf(tile) > 0) crowded.push(tile);
    this.isTouched.fill(0);
    return crowded;
  }

  /** By how many elements, inputs and clocks a cluster would be too large, if one element entered it and one left. */
  excessOf(tile: number, entering: number = NONE, leaving: number = NONE): number {
    const { members, nextOnTile } = this;
    let count = 0;
    for (let node = this.firstOnTile[tile]; node !== NONE; node = nextOnTile[node])
      if (node !== leaving) members[count++] = node;
    if (entering !== NONE) members[count++] = entering;
    return this.excessAmong(members, count);
  }

  /** The same for a cluster of the first `count` of some elements. */
  excessAmong(members: Int32Array, count: number): number {
    const { seen, source, inputCount, lutSize, fabric, kind } = this;
    const visit = ++this.visit;
    let inputs = 0;
    let clocks = 0;
    for (let i = 0; i < count; i++) seen[members[i]] = visit;
    for (let i = 0; i < count; i++) {
      const node = members[i];
      for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++) {
        if (seen[source[edge]] !== visit) inputs++;
        seen[source[edge]] = visit;
      }
      if (kind[node] !== REGISTER) continue;
      const { clock } = this.traitsOf(node);
      let first = 0;
      while (this.traitsOf(members[first]).clock !== clock) first++;
      if (first === i && clock !== NONE) clocks++;
    }
    return (
      Math.max(count - fabric.clusterSize, 0) +
      Math.max(inputs - fabric.clusterInputs, 0) +
      Math.max(clocks - fabric.clusterClocks, 0)
    );
  }

  private add(node: number, nodeClass: number, inputs: readonly number[], tile: number): void {
    this.kind[node] = this.classes[nodeClass].kind;
    this.classOf[node] = nodeClass;
    this.nextCopy[node] = this.firstCopy[nodeClass];
    this.firstCopy[nodeClass] = node;
    this.inputCount[node] = inputs.length;
    for (const [input, from] of inputs.entries()) this.connect(node * this.lutSize + input, from);
    this.put(node, tile);
  }

  private put(node: number, tile: number): void {
    this.x[node] = tile % this.width;
    this.y[node] = (tile / this.width) | 0;
    this.nextOnTile[node] = this.firstOnTile[tile];
    this.firstOnTile[tile] = node;
    this.isTouched[tile] = 1;
  }

  private connect(edge: number, from: number): void {
    this.source[edge] = from;
    this.nextSink[edge] = this.firstSink[from];
    this.firstSink[from] = edge;
  }
}

function listFrom(first: number, next: Int32Array): number[] {
  const items: number[] = [];
  for (let item = first; item !== NONE; item = next[item]) items.push(item);
  return items;
}

function unlink(firsts: Int32Array, list: number, next: Int32Array, item: number): void {
  if (firsts[list] === item) {
    firsts[list] = next[item];
    return;
  }
  let before = firsts[list];
  while (next[before] !== item) before = next[before];
  next[before] = next[item];
}
