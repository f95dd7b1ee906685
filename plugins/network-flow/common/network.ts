import { NetworkSimplex } from "tauten/solvers";

/** A flow network that several builders add to, before the solver is made for it. Its sink takes all that is left. */
export class Network {
  readonly sink = 0;
  private readonly supplies = [0];
  private readonly pending: number[] = [];
  private made: NetworkSimplex | undefined;

  addNode(supply = 0): number {
    this.supplies[this.sink] -= supply;
    return this.supplies.push(supply) - 1;
  }

  addArc(from: number, to: number, cost: number, capacity = Infinity, toll = 0): number {
    return (
      this.made?.addArc(from, to, cost, capacity, toll) ?? this.pending.push(from, to, cost, capacity, toll) / 5 - 1
    );
  }

  /** No node may be added once it has been asked for. */
  get solver(): NetworkSimplex {
    if (this.made !== undefined) return this.made;
    const { pending } = this;
    this.made = new NetworkSimplex(this.supplies);
    for (let at = 0; at < pending.length; at += 5)
      this.made.addArc(pending[at], pending[at + 1], pending[at + 2], pending[at + 3], pending[at + 4]);
    return this.made;
  }
}
