import { withRoom } from "tauten/base";
import { type Point, SteinerTree } from "tauten/physical";

/** Sinks, by index, and groups of them. A group's members share one branch of the tree. */
export type Group = readonly (number | Group)[];

/** Where a tree's wires run and its repeaters may stand. Node 0 is the driver, and each node follows its parent. */
export class Topology {
  nodeCount = 0;
  parent: Int32Array = new Int32Array(0);
  /** The index of the sink at a node, or −1. Only leaves have sinks. */
  sink: Int32Array = new Int32Array(0);
  /** 1 where a repeater may stand. It would drive everything below the node. */
  isSite: Uint8Array = new Uint8Array(0);
  xUm: Float64Array = new Float64Array(0);
  yUm: Float64Array = new Float64Array(0);
  private readonly steiner = new SteinerTree();

  /** Long wires get a site every `pitchUm`. */
  constructor(private readonly pitchUm: number) {}

  /** Starts again at a driver, with room there for a chain of `chainLength` repeaters. Returns the chain's end. */
  reset(driver: Point, chainLength: number): number {
    this.nodeCount = 0;
    let node = this.add(-1, driver.xUm, driver.yUm, -1, false);
    for (let link = 0; link < chainLength; link++) node = this.add(node, driver.xUm, driver.yUm, -1, true);
    return node;
  }

  add(parent: number, xUm: number, yUm: number, sink: number, isSite: boolean): number {
    const node = this.nodeCount++;
    if (node === this.parent.length) this.grow();
    this.parent[node] = parent;
    this.sink[node] = sink;
    this.isSite[node] = Number(isSite);
    this.xUm[node] = xUm;
    this.yUm[node] = yUm;
    return node;
  }

  lengthUm(node: number): number {
    return (
      Math.abs(this.xUm[node] - this.xUm[this.parent[node]]) + Math.abs(this.yUm[node] - this.yUm[this.parent[node]])
    );
  }

  /** Runs a wire from a node to a new one, with sites at its end, along it and, to cut it off early, at its start. */
  extend(from: number, xUm: number, yUm: number, sink: number): number {
    const dxUm = xUm - this.xUm[from];
    const dyUm = yUm - this.yUm[from];
    const pitches = (Math.abs(dxUm) + Math.abs(dyUm)) / this.pitchUm;
    const steps = pitches < 0.2 ? 0 : Math.ceil(pitches);
    let node = from;
    for (let step = 0; step < steps; step++)
      node = this.add(node, xUm - dxUm * (1 - step / steps), yUm - dyUm * (1 - step / steps), -1, true);
    return this.add(node, xUm, yUm, sink, true);
  }

  /** Joins points to a node by a Steiner tree. `sinks` has each point's sink, or −1. Returns each point's node. */
  connect(from: number, points: readonly Point[], sinks: readonly number[]): number[] {
    const { steiner } = this;
    steiner.clear();
    steiner.addTerminal(this.xUm[from], this.yUm[from]);
    for (const { xUm, yUm } of points) steiner.addTerminal(xUm, yUm);
    steiner.build();
    const hasChildren = new Uint8Array(steiner.nodeCount);
    for (let node = 1; node < steiner.nodeCount; node++) hasChildren[steiner.parent[node]] = 1;
    const through = [from];
    const ends: number[] = [];
    for (let i = 1; i < steiner.nodeCount; i++) {
      const node = steiner.order[i];
      const xUm = steiner.xUm[node];
      const yUm = steiner.yUm[node];
      // A point that the tree passes through hangs from it by a wire of no length.
      through[node] = this.extend(through[steiner.parent[node]], xUm, yUm, hasChildren[node] ? -1 : sinks[node - 1]);
      if (node <= points.length)
        ends[node - 1] = hasChildren[node] ? this.add(through[node], xUm, yUm, sinks[node - 1], true) : through[node];
    }
    return ends;
  }

  /** Lays out nested groups of `sinks` from a node. Each group branches where the box around it is nearest its parent. */
  embed(from: number, group: Group, sinks: readonly Point[]): void {
    const boxes = boxesOf(group, sinks);
    const pending = [{ node: from, members: group }];
    for (const { node, members } of pending) {
      const points = members.map((member): Point => {
        if (typeof member === "number") return sinks[member];
        const [left, bottom, right, top] = boxes.get(member) as number[];
        return {
          xUm: Math.min(Math.max(this.xUm[node], left), right),
          yUm: Math.min(Math.max(this.yUm[node], bottom), top),
        };
      });
      const ends = this.connect(
        node,
        points,
        members.map((member) => (typeof member === "number" ? member : -1)),
      );
      for (const [i, member] of members.entries())
        if (typeof member !== "number") pending.push({ node: ends[i], members: member });
    }
  }

  private grow(): void {
    this.parent = withRoom(this.parent, this.nodeCount);
    this.sink = withRoom(this.sink, this.nodeCount);
    this.isSite = withRoom(this.isSite, this.nodeCount);
    this.xUm = withRoom(this.xUm, this.nodeCount);
    this.yUm = withRoom(this.yUm, this.nodeCount);
  }
}

/** The left, bottom, right and top of every group within `root`. */
function boxesOf(root: Group, sinks: readonly Point[]): Map<Group, number[]> {
  const groups = [root];
  for (const group of groups) for (const member of group) if (typeof member !== "number") groups.push(member);
  const boxes = new Map<Group, number[]>();
  for (const group of groups.reverse()) {
    const parts = group.map((member) =>
      typeof member === "number"
        ? [sinks[member].xUm, sinks[member].yUm, sinks[member].xUm, sinks[member].yUm]
        : (boxes.get(member) as number[]),
    );
    boxes.set(
      group,
      parts.reduce((a, b) => a.map((side, i) => (i < 2 ? Math.min(side, b[i]) : Math.max(side, b[i])))),
    );
  }
  return boxes;
}
