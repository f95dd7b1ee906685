import { withRoom } from "../base/arrays.ts";
import { scramble } from "../base/random.ts";
import type { Cover } from "./cover.ts";

/** Twice a node, plus one for its complement. */
export type AigLiteral = number;

/**
 * An and-inverter graph in which no two nodes have the same fanins. Node 0 is the constant false, and every AND comes
 * after its fanins.
 */
export class Aig {
  static readonly FALSE: AigLiteral = 0;
  static readonly TRUE: AigLiteral = 1;

  nodeCount = 1;
  /** The nodes of the inputs, in the order in which they were added. */
  readonly inputs: number[] = [];
  /** Two for each node. Those of an input are 0. */
  private fanins: Int32Array = new Int32Array(64);
  /** The ANDs, by open addressing. */
  private table = new Int32Array(64);

  isAnd(node: number): boolean {
    return this.fanins[2 * node] !== 0;
  }

  left(node: number): AigLiteral {
    return this.fanins[2 * node];
  }

  right(node: number): AigLiteral {
    return this.fanins[2 * node + 1];
  }

  addInput(): AigLiteral {
    this.inputs.push(this.nodeCount);
    return this.addNode(0, 0);
  }

  and(a: AigLiteral, b: AigLiteral): AigLiteral {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    if (low === Aig.FALSE || low === (high ^ 1)) return Aig.FALSE;
    if (low === Aig.TRUE || low === high) return high;
    if (2 * this.nodeCount >= this.table.length) this.growTable();
    const slot = this.slotOf(low, high);
    if (this.table[slot] !== 0) return 2 * this.table[slot];
    this.table[slot] = this.nodeCount;
    return this.addNode(low, high);
  }

  or(a: AigLiteral, b: AigLiteral): AigLiteral {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: AigLiteral, b: AigLiteral): AigLiteral {
    return this.mux(a & ~1, b | 1, b & ~1) ^ ((a ^ b) & 1);
  }

  mux(select: AigLiteral, ifTrue: AigLiteral, ifFalse: AigLiteral): AigLiteral {
    return this.or(this.and(select, ifTrue), this.and(select ^ 1, ifFalse));
  }

  /** The AND of any number of literals, as a balanced tree that does not depend on their order. It uses up the list. */
  all(literals: AigLiteral[]): AigLiteral {
    if (literals.length > 2) literals.sort((a, b) => a - b);
    for (let next = 0; next + 1 < literals.length; next += 2)
      literals.push(this.and(literals[next], literals[next + 1]));
    return literals.at(-1) ?? Aig.TRUE;
  }

  /** A sum of products as it is written. Its input `i` is `inputAt(i)`. */
  ofCover({ cubes, value }: Cover, inputAt: (input: number) => AigLiteral): AigLiteral {
    const failures = cubes.map((cube) => {
      const factors: AigLiteral[] = [];
      for (let input = 0; input < cube.length; input++)
        if (cube[input] !== "-") factors.push(inputAt(input) ^ Number(cube[input] === "0"));
      return this.all(factors) ^ 1;
    });
    return this.all(failures) ^ Number(value);
  }

  /** The nodes on which some literals depend, in order, with their own and without the constant. */
  coneOf(literals: Iterable<AigLiteral>): Int32Array {
    const { fanins } = this;
    const isInside = new Uint8Array(this.nodeCount);
    for (const literal of literals) isInside[literal >> 1] = 1;
    const nodes = new Int32Array(this.nodeCount);
    let first = nodes.length;
    for (let node = this.nodeCount - 1; node > 0; node--) {
      if (isInside[node] === 0) continue;
      nodes[--first] = node;
      isInside[fanins[2 * node] >> 1] = isInside[fanins[2 * node + 1] >> 1] = 1;
    }
    return nodes.subarray(first);
  }

  /** Computes 32 patterns at once, into `words` by node, for the ANDs of a cone. The caller sets those of the inputs. */
  simulate(cone: Int32Array, words: Int32Array): void {
    const { fanins } = this;
    for (let at = 0; at < cone.length; at++) {
      const left = fanins[2 * cone[at]];
      const right = fanins[2 * cone[at] + 1];
      if (left !== 0) words[cone[at]] = (words[left >> 1] ^ -(left & 1)) & (words[right >> 1] ^ -(right & 1));
    }
  }

  private addNode(low: AigLiteral, high: AigLiteral): AigLiteral {
    const node = this.nodeCount++;
    this.fanins = withRoom(this.fanins, 2 * this.nodeCount);
    this.fanins[2 * node] = low;
    this.fanins[2 * node + 1] = high;
    return 2 * node;
  }

  private slotOf(low: AigLiteral, high: AigLiteral): number {
    const { table, fanins } = this;
    const mask = table.length - 1;
    let slot = scramble(Math.imul(low, 0x9e3779b1) + high) & mask;
    while (table[slot] !== 0 && (fanins[2 * table[slot]] !== low || fanins[2 * table[slot] + 1] !== high))
      slot = (slot + 1) & mask;
    return slot;
  }

  private growTable(): void {
    this.table = new Int32Array(8 << (31 - Math.clz32(this.nodeCount)));
    for (let node = 1; node < this.nodeCount; node++)
      if (this.isAnd(node)) this.table[this.slotOf(this.left(node), this.right(node))] = node;
  }
}
