import { Aig, type AigLiteral } from "tauten/logic";
import type { Form } from "./forms.ts";

/** Builds logic so that urgent signals pass few gates: of a wide gate's terms, the two least urgent are paired first. */
export class Builder {
  readonly aig = new Aig();
  /** By node. */
  private readonly urgencies = [0];

  /** `combine` gives the urgency of a gate from those of its fanins. By default, urgency is depth. */
  constructor(private readonly combine = (a: number, b: number): number => Math.max(a, b) + 1) {}

  addInput(urgency = 0): AigLiteral {
    this.urgencies.push(urgency);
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
    const { aig, urgencies } = this;
    while (terms.length > 1) {
      if (terms.length > 2) terms.sort((a, b) => urgencies[b >> 1] - urgencies[a >> 1] || b - a);
      const [a, b] = terms.splice(-2);
      terms.push(aig[op](a, b));
      while (urgencies.length < aig.nodeCount) urgencies.push(this.combine(urgencies[a >> 1], urgencies[b >> 1]));
    }
    return terms[0] ?? (op === "and" ? Aig.TRUE : Aig.FALSE);
  }
}
