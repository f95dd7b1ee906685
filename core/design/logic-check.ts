import { type Design, NO_REMOVE } from "./design.ts";
import { type LogicNetwork, logicNetworkOf, visitGates } from "./logic-network.ts";
import { RetimingCheck, sweptRegisters } from "./retiming-check.ts";
import { firstDifference, randomState, type Signature, Simulator } from "./simulation.ts";

interface Snapshot {
  readonly revision: number;
  readonly retimingCount: number;
  readonly network: LogicNetwork;
}

/**
 * Tells whether a design still does what it did, by simulating 1,024 fixed random patterns. It is a quick guard, not
 * a proof: a difference that only rare patterns show can pass.
 */
export class LogicCheck {
  private reference: Snapshot;
  private latest: Snapshot | undefined;
  private readonly signatures = new WeakMap<LogicNetwork, Signature>();

  constructor(private readonly design: Design) {
    // The instances at the cuts are kept, so that the cuts stay comparable.
    visitGates(
      design,
      () => {},
      (pin) => {
        design.loopCuts.add(pin);
        design.lockInstance(design.instanceOf(pin), NO_REMOVE);
      },
    );
    this.reference = this.snapshot();
  }

  /** Compares with the design as it is now, from here on. */
  rebase(): void {
    this.reference = this.snapshot();
  }

  /**
   * The name of a point at which the design differs from the reference, if there is one. Each retiming since then has
   * left a record of the logic that it started from, so the comparison goes from one to the next.
   */
  difference(): string | undefined {
    const { design, reference } = this;
    const records = design.retimings.slice(reference.retimingCount);
    const networks = [...records.map(({ before }) => before), this.snapshot().network];
    return records.reduce(
      (fault, record, index) => fault ?? new RetimingCheck(record, networks[index + 1], design.library).difference(),
      this.combinationalDifference(reference.network, networks[0]),
    );
  }

  private combinationalDifference(before: LogicNetwork, after: LogicNetwork): string | undefined {
    const swept = new Set(sweptRegisters(before, after));
    const expected = swept.size === 0 ? this.signatureOf(before) : this.simulate(before).signature(swept);
    return firstDifference(expected, this.signatureOf(after));
  }

  private signatureOf(network: LogicNetwork): Signature {
    const signature = this.signatures.get(network) ?? this.simulate(network).signature();
    this.signatures.set(network, signature);
    return signature;
  }

  private simulate(network: LogicNetwork): Simulator {
    return new Simulator(network, this.design.library).settle(randomState(network), 0);
  }

  private snapshot(): Snapshot {
    const { revision, retimings } = this.design;
    if (this.latest?.revision !== revision)
      this.latest = { revision, retimingCount: retimings.length, network: logicNetworkOf(this.design) };
    return this.latest;
  }
}
