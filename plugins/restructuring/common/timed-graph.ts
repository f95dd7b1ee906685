import { Aig, type AigLiteral } from "tauten/logic";
import { huffmanTree } from "../../kit/huffman.ts";
import type { Form } from "./forms.ts";

/** A graph of two-input gates whose nodes know when their signals come. */
export abstract class TimedGraph {
  readonly aig = new Aig();
  /** By node. */
  readonly timesNs: number[] = [-Infinity];

  addInput(timeNs: number): AigLiteral {
    this.timesNs.push(timeNs);
    return this.aig.addInput();
  }

  timeOf(literal: AigLiteral): number {
    return this.timesNs[literal >> 1];
  }

  and(a: AigLiteral, b: AigLiteral): AigLiteral {
    const literal = this.aig.and(a, b);
    if (literal >> 1 === this.timesNs.length) this.timesNs.push(this.timeGate(a >> 1, b >> 1));
    return literal;
  }

  or(a: AigLiteral, b: AigLiteral): AigLiteral {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** Huffman's rule: joins the two earliest signals, until one is left. */
  gather(isAnd: boolean, literals: readonly AigLiteral[]): AigLiteral {
    const join = (a: AigLiteral, b: AigLiteral): AigLiteral => (isAnd ? this.and(a, b) : this.or(a, b));
    return huffmanTree([...literals], (a, b) => this.timeOf(b) - this.timeOf(a), join) ?? Number(isAnd);
  }

  /** Side logic, on the graph's inputs. */
  build(form: Form): AigLiteral {
    if (typeof form === "number") return 2 * this.aig.inputs[form >> 1] + (form & 1);
    const terms = form.terms.map((term) => this.build(term));
    const xor = (a: AigLiteral, b: AigLiteral): AigLiteral => this.or(this.and(a, b ^ 1), this.and(a ^ 1, b));
    return (form.op === "and" ? this.gather(true, terms) : terms.reduce(xor)) ^ Number(form.isInverted);
  }

  /** When a new gate on two nodes gives its output. */
  protected abstract timeGate(a: number, b: number): number;
}
