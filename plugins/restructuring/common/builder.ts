import { Aig, type AigLiteral } from "tauten/logic";
import { huffmanTree } from "../../kit/huffman.ts";
import type { Form } from "./forms.ts";

/**
 * Builds logic so that critical signals pass few gates: of a wide gate's terms, the two least critical are paired
 * first.
 */
export class Builder {
  readonly aig = new Aig();
  /** By node. */
  private readonly criticalities = [0];

  /** `combine` gives the criticality of a gate from those of its fanins. By default, criticality is depth. */
  constructor(private readonly combine = (a: number, b: number): number => Math.max(a, b) + 1) {}

  addInput(criticality = 0): AigLiteral {
    this.criticalities.push(criticality);
    return this.aig.addInput();
  }

  /** `inputs` are the form's variables. */
  build(form: Form, inputs: readonly AigLiteral[]): AigLiteral {
    if (typeof form === "number") return inputs[form >> 1] ^ (form & 1);
    const terms = form.terms.map((term) => this.build(term, inputs));
    return this.tree(form.op, terms) ^ Number(form.isInverted);
  }

  /** It uses up the list. */
  tree(op: "and" | "xor", terms: AigLiteral[]): AigLiteral {
    const { aig, criticalities } = this;
    const join = (a: AigLiteral, b: AigLiteral): AigLiteral => {
      const literal = aig[op](a, b);
      while (criticalities.length < aig.nodeCount)
        criticalities.push(this.combine(criticalities[a >> 1], criticalities[b >> 1]));
      return literal;
    };
    // The last two keep their order, which decides the form of an XOR.
    const latestFirst = (a: AigLiteral, b: AigLiteral): number =>
      terms.length > 2 ? criticalities[b >> 1] - criticalities[a >> 1] || b - a : 0;
    return huffmanTree(terms, latestFirst, join) ?? (op === "and" ? Aig.TRUE : Aig.FALSE);
  }
}
