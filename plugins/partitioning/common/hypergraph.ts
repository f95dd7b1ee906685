import { IntList } from "tauten/base";
import { sumOf } from "../../kit/numbers.ts";

/** In `Hypergraph.fixed`, a vertex that may go to any block. */
export const FREE = -1;

/** Lists of integers, end to end: list `i` runs from `starts[i]` to `starts[i + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export function listsOf(lists: readonly (readonly number[])[]): Lists {
  const starts = new Int32Array(lists.length + 1);
  for (const [index, list] of lists.entries()) starts[index + 1] = starts[index] + list.length;
  const items = new Int32Array(starts[lists.length]);
  for (const [index, list] of lists.entries()) items.set(list, starts[index]);
  return { starts, items };
}

export function listAt({ starts, items }: Lists, index: number): Int32Array {
  return items.subarray(starts[index], starts[index + 1]);
}

/** For each of `itemCount` items, the lists that hold it. */
export function transpose({ starts, items }: Lists, itemCount: number): Lists {
  const ends = new Int32Array(itemCount + 2);
  for (let at = 0; at < items.length; at++) ends[items[at] + 2]++;
  for (let item = 2; item < ends.length; item++) ends[item] += ends[item - 1];
  const holders = new Int32Array(items.length);
  for (let list = 0; list + 1 < starts.length; list++)
    for (let at = starts[list]; at < starts[list + 1]; at++) holders[ends[items[at] + 1]++] = list;
  return { starts: ends.subarray(0, itemCount + 1), items: holders };
}

/** Weighted vertices and nets. A net has two or more vertices, each of them once. */
export class Hypergraph {
  readonly vertexCount: number;
  readonly netCount: number;
  readonly totalWeight: number;
  /** Each vertex's nets. */
  readonly nets: Lists;

  /** `pins` has each net's vertices, and `fixed` each vertex's block or `FREE`. */
  constructor(
    readonly pins: Lists,
    readonly netWeights: Float64Array,
    readonly weights: Float64Array,
    readonly fixed: Int32Array = new Int32Array(weights.length).fill(FREE),
  ) {
    this.vertexCount = weights.length;
    this.netCount = netWeights.length;
    this.totalWeight = sumOf(weights);
    this.nets = transpose(pins, this.vertexCount);
  }

  /** The weight of the nets that reach more than one block. */
  cutOf(blocks: ArrayLike<number>): number {
    const { starts, items } = this.pins;
    let cut = 0;
    for (let net = 0; net < this.netCount; net++) {
      let at = starts[net] + 1;
      while (at < starts[net + 1] && blocks[items[at]] === blocks[items[at - 1]]) at++;
      if (at < starts[net + 1]) cut += this.netWeights[net];
    }
    return cut;
  }

  blockWeights(blocks: ArrayLike<number>, blockCount: number): number[] {
    const totals = new Array<number>(blockCount).fill(0);
    for (let vertex = 0; vertex < this.vertexCount; vertex++) totals[blocks[vertex]] += this.weights[vertex];
    return totals;
  }

  /** These vertices, numbered in the order given, with the nets that lie wholly among them. */
  subgraph(vertices: readonly number[], fixedOf: (block: number) => number = (block) => block): Hypergraph {
    const { pins, nets } = this;
    const indexOf = new Int32Array(this.vertexCount).fill(-1);
    for (const [index, vertex] of vertices.entries()) indexOf[vertex] = index;
    const [starts, items] = [new IntList(), new IntList()];
    const netWeights: number[] = [];
    starts.push(0);
    for (const vertex of vertices) {
      for (let slot = nets.starts[vertex]; slot < nets.starts[vertex + 1]; slot++) {
        const net = nets.items[slot];
        let at = pins.starts[net];
        if (pins.items[at] !== vertex) continue;
        while (at < pins.starts[net + 1] && indexOf[pins.items[at]] >= 0) items.push(indexOf[pins.items[at++]]);
        if (at < pins.starts[net + 1]) items.length = starts.get(starts.length - 1);
        else {
          starts.push(items.length);
          netWeights.push(this.netWeights[net]);
        }
      }
    }
    return new Hypergraph(
      { starts: starts.view(), items: items.view() },
      Float64Array.from(netWeights),
      Float64Array.from(vertices, (vertex) => this.weights[vertex]),
      Int32Array.from(vertices, (vertex) => (this.fixed[vertex] === FREE ? FREE : fixedOf(this.fixed[vertex]))),
    );
  }
}
