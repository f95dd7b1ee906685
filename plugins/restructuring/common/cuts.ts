import { withRoom } from "tauten/base";
import type { Aig } from "tauten/logic";

export const MAX_LEAVES = 5;
/** The truth table of each variable. A table has 32 rows, whatever the number of variables that it depends on. */
export const VARIABLES = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000);

/** A cut is a run of `Cuts.data`. Its signature has a bit for each leaf, to rule out merges quickly. */
export const [SIZE, TRUTH, SIGNATURE, LEAVES] = [0, 1, 2, 3];
export const CUT_WORDS = LEAVES + MAX_LEAVES;

/** Exchanges a variable with the next. */
function swapped(truth: number, variable: number): number {
  const up = VARIABLES[variable] & ~VARIABLES[variable + 1];
  const shift = 1 << variable;
  return (truth & ~(up | (up << shift))) | ((truth & up) << shift) | ((truth >>> shift) & up);
}

function dependsOn(truth: number, variable: number): boolean {
  return ((truth ^ (truth >>> (1 << variable))) & ~VARIABLES[variable]) !== 0;
}

function bitCount(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0 && count <= MAX_LEAVES; rest &= rest - 1) count++;
  return count;
}

/** The cuts of up to five leaves at each node of a graph, with their functions. Each function needs all its leaves. */
export class Cuts {
  data: Int32Array = new Int32Array(0);
  /** By node: where its cuts start and end in `data`. The first is the node by itself, and the second its two fanins. */
  starts: Int32Array = new Int32Array(0);
  ends: Int32Array = new Int32Array(0);
  private end = 0;

  /** A node keeps its `limit` smallest cuts. */
  constructor(private readonly limit: number) {}

  enumerate(aig: Aig, cone: Int32Array): void {
    this.starts = withRoom(this.starts, aig.nodeCount);
    this.ends = withRoom(this.ends, aig.nodeCount);
    const { starts, ends } = this;
    this.end = 0;
    for (const node of cone) {
      const start = this.end;
      const data = withRoom(this.data, start + (this.limit + 2) * CUT_WORDS);
      this.data = data;
      data[start + SIZE] = 1;
      data[start + TRUTH] = VARIABLES[0];
      data[start + SIGNATURE] = 1 << node;
      data[start + LEAVES] = node;
      starts[node] = start;
      this.end += CUT_WORDS;
      const left = aig.left(node);
      const right = aig.right(node);
      for (let a = starts[left >> 1]; aig.isAnd(node) && a < ends[left >> 1]; a += CUT_WORDS) {
        for (let b = starts[right >> 1]; b < ends[right >> 1]; b += CUT_WORDS) {
          if (bitCount(data[a + SIGNATURE] | data[b + SIGNATURE]) > MAX_LEAVES || !this.mergeLeaves(a, b)) continue;
          this.setFunction((this.widened(a) ^ -(left & 1)) & (this.widened(b) ^ -(right & 1)));
          this.keep(start);
        }
      }
      ends[node] = this.end;
    }
  }

  /** Starts a new cut at the end. False if it has too many leaves. */
  private mergeLeaves(a: number, b: number): boolean {
    const { data, end } = this;
    let size = 0;
    for (let i = 0, j = 0; i < data[a + SIZE] || j < data[b + SIZE]; size++) {
      if (size === MAX_LEAVES) return false;
      const first = i < data[a + SIZE] ? data[a + LEAVES + i] : 0x7fffffff;
      const second = j < data[b + SIZE] ? data[b + LEAVES + j] : 0x7fffffff;
      data[end + LEAVES + size] = Math.min(first, second);
      if (first <= second) i++;
      if (second <= first) j++;
    }
    data[end + SIZE] = size;
    return true;
  }

  /** A cut's function over the leaves of the new one. */
  private widened(cut: number): number {
    const { data, end } = this;
    let truth = data[cut + TRUTH];
    for (let from = data[cut + SIZE] - 1; from >= 0; from--)
      for (let at = from; data[end + LEAVES + at] !== data[cut + LEAVES + from]; at++) truth = swapped(truth, at);
    return truth;
  }

  private setFunction(wide: number): void {
    const { data, end } = this;
    let truth = wide;
    let size = 0;
    let signature = 0;
    for (let leaf = 0; leaf < data[end + SIZE]; leaf++) {
      if (!dependsOn(wide, leaf)) continue;
      for (let at = leaf - 1; at >= size; at--) truth = swapped(truth, at);
      signature |= 1 << data[end + LEAVES + leaf];
      data[end + LEAVES + size++] = data[end + LEAVES + leaf];
    }
    data[end + SIZE] = size;
    data[end + TRUTH] = truth;
    data[end + SIGNATURE] = signature;
  }

  /** Keeps the new cut unless the node has it already. At the limit, it can only take the place of a larger one. */
  private keep(start: number): void {
    const { data, end } = this;
    const size = data[end + SIZE];
    let largest = end;
    for (let cut = start + CUT_WORDS; cut < end; cut += CUT_WORDS) {
      if (data[cut + SIZE] > data[largest + SIZE]) largest = cut;
      if (data[cut + SIGNATURE] !== data[end + SIGNATURE] || data[cut + SIZE] !== size) continue;
      let leaf = 0;
      while (leaf < size && data[cut + LEAVES + leaf] === data[end + LEAVES + leaf]) leaf++;
      if (leaf === size) return;
    }
    if (end - start <= this.limit * CUT_WORDS) this.end += CUT_WORDS;
    else data.copyWithin(largest, end, end + CUT_WORDS);
  }
}
