import type { Aig, AigLiteral } from "tauten/logic";
import { Builder } from "../common/builder.ts";

export interface Subject {
  readonly aig: Aig;
  readonly outputs: readonly AigLiteral[];
}

/** Rebuilds each tree of ANDs for the least depth. Nothing is duplicated, so a node with several fanouts ends a tree. */
export function balance({ aig, outputs }: Subject): Subject {
  const cone = aig.coneOf(outputs).filter((node) => aig.isAnd(node));
  const uses = new Int32Array(aig.nodeCount);
  // A use through an inverter or by an output also ends a tree, and so counts twice.
  for (const output of outputs) uses[output >> 1] += 2;
  for (const node of cone) for (const fanin of [aig.left(node), aig.right(node)]) uses[fanin >> 1] += 1 + (fanin & 1);
  const builder = new Builder();
  const images = new Int32Array(aig.nodeCount);
  for (const input of aig.inputs) images[input] = builder.addInput();
  const imageOf = (literal: AigLiteral): AigLiteral => images[literal >> 1] ^ (literal & 1);
  for (const root of cone.filter((node) => uses[node] > 1)) {
    const terms = new Set<AigLiteral>();
    const members = [root];
    for (const node of members) {
      for (const fanin of [aig.left(node), aig.right(node)])
        if (aig.isAnd(fanin >> 1) && uses[fanin >> 1] === 1) members.push(fanin >> 1);
        else terms.add(imageOf(fanin));
    }
    images[root] = builder.tree("and", [...terms]);
  }
  return { aig: builder.aig, outputs: outputs.map(imageOf) };
}
