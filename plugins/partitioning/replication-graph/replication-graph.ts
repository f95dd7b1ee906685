/** Section 4: the graph G*, whose directed cuts are the circuit's replication cuts. */
import { IntList } from "tauten/base";
import { type Hypergraph, type Lists, transpose } from "../common/hypergraph.ts";
import { BOTH } from "../common/replication.ts";

/**
 * G and its reversed copy G′, as arcs from a set of tails to a set of heads. A cut has each vertex on side 0, the
 * source's, or on side 1, and pays for each arc with a tail on side 0 and a head on side 1.
 *
 * The edges from each i to its i′ have infinite capacity, and so are kept as `twins` and never cut. A node that cannot
 * be copied is its own twin.
 */
export class ReplicationGraph {
  readonly vertexCount: number;
  /** The vertices below this are G's. */
  readonly nodeCount: number;
  readonly twins: Int32Array;
  /** List `2 * arc` has an arc's tails, and the next its heads. */
  readonly ends: Lists;
  /** By vertex: the lists of `ends` that it is in. */
  readonly endsOf: Lists;
  readonly capacities: Float64Array;
  /** By `2 * vertex + side`: what it adds to that module, if it is on that side. */
  readonly sizes: Float64Array;

  /** Each of the hypergraph's nets has its driver first. */
  constructor(
    { pins, netCount, netWeights, vertexCount: nodeCount, weights }: Hypergraph,
    isRigid: readonly boolean[],
  ) {
    const twins = new Int32Array(2 * nodeCount);
    this.sizes = new Float64Array(4 * nodeCount);
    let vertexCount = nodeCount;
    for (let node = 0; node < nodeCount; node++) {
      const twin = isRigid[node] ? node : vertexCount++;
      twins[node] = twin;
      twins[twin] = node;
      this.sizes[2 * twin] = this.sizes[2 * node + 1] = weights[node];
    }
    const [starts, items] = [new IntList(), new IntList()];
    const addList = (first: number, end: number, isCopy: boolean): void => {
      for (let at = first; at < end; at++) items.push(isCopy ? twins[pins.items[at]] : pins.items[at]);
      starts.push(items.length);
    };
    starts.push(0);
    this.capacities = new Float64Array(2 * netCount);
    for (let net = 0; net < netCount; net++) {
      const [driver, end] = [pins.starts[net], pins.starts[net + 1]];
      addList(driver, driver + 1, false);
      addList(driver + 1, end, false);
      addList(driver + 1, end, true);
      addList(driver, driver + 1, true);
      this.capacities[2 * net] = this.capacities[2 * net + 1] = netWeights[net];
    }
    this.nodeCount = nodeCount;
    this.vertexCount = vertexCount;
    this.twins = twins;
    this.ends = { starts: starts.view(), items: items.view() };
    this.endsOf = transpose(this.ends, vertexCount);
  }

  /** The cut for nodes in S (0), in T (1) or in R (`BOTH`). */
  encode(sides: Uint8Array): Uint8Array {
    const cut = new Uint8Array(this.vertexCount);
    for (let node = 0; node < this.nodeCount; node++) {
      cut[node] = Number(sides[node] !== 0);
      cut[this.twins[node]] = Number(sides[node] === 1);
    }
    return cut;
  }

  /** S is G's source side, T is the sink side of G′, and R is the rest. */
  decode(cut: Uint8Array): Uint8Array {
    return cut.slice(0, this.nodeCount).map((side, node) => (side === cut[this.twins[node]] ? side : BOTH));
  }
}
