import { type Design, NO_REMOVE } from "../design/design.ts";
import type { LogicNetwork } from "../design/history/logic-network.ts";
import { refuteAtRandom } from "../logic/patterns.ts";
import { logicNetworkOf, visitGates } from "./logic-network.ts";
import { type Miter, miterOf } from "./miter.ts";
import { proveEquivalent, stretchesOf, type Verification } from "./proof.ts";
import { retimingMiterOf } from "./retiming-miter.ts";

interface Snapshot {
  readonly revision: number;
  readonly retimingCount: number;
  readonly network: LogicNetwork;
}

/** Tells whether a design still does what it did. */
export class LogicCheck {
  private reference: Snapshot;
  private latest: Snapshot | undefined;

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
   * A point at which random patterns tell the design from the reference, if there is one. This is a quick guard, which
   * a difference that only rare patterns show can pass.
   */
  difference(): string | undefined {
    const { design, reference } = this;
    if (design.revision === reference.revision) return undefined;
    const records = design.retimings.slice(reference.retimingCount);
    const faultOf = ({ mismatch, aig, claims }: Miter) => mismatch ?? refuteAtRandom(aig, claims)?.claim.point;
    let fault: string | undefined;
    for (const networks of stretchesOf(reference.network, records, this.snapshot().network)) {
      const suspect = faultOf(miterOf(networks));
      // The proof looks further than the registers' names, which can mislead after a retiming.
      if (suspect !== undefined && proveEquivalent(networks[0], [], networks[1]).verdict !== "proved")
        fault ??= suspect;
    }
    for (const record of records) fault ??= faultOf(retimingMiterOf(record));
    return fault;
  }

  prove(): Verification {
    const { network, retimingCount } = this.reference;
    return proveEquivalent(network, this.design.retimings.slice(retimingCount), this.snapshot().network);
  }

  private snapshot(): Snapshot {
    const { revision, retimings } = this.design;
    if (this.latest?.revision !== revision)
      this.latest = { revision, retimingCount: retimings.length, network: logicNetworkOf(this.design) };
    return this.latest;
  }
}
