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

/** Checks that a design's logic is unchanged. */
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

  /** Makes the design's present logic the reference. */
  rebase(): void {
    this.reference = this.snapshot();
  }

  /**
   * A point at which random simulation shows the design to differ from the reference, if there is one. This is a quick
   * check, which can miss a difference that only rare patterns show.
   */
  difference(): string | undefined {
    const { design, reference } = this;
    if (design.revision === reference.revision) return undefined;
    const records = design.retimings.slice(reference.retimingCount);
    const faultOf = ({ mismatch, aig, claims }: Miter) => mismatch ?? refuteAtRandom(aig, claims)?.claim.point;
    let fault: string | undefined;
    for (const networks of stretchesOf(reference.network, records, this.snapshot().network)) {
      const difference = faultOf(miterOf(networks));
      // Matching registers by name can mislead after a retiming, so a full proof confirms the difference.
      if (difference !== undefined && proveEquivalent(networks[0], [], networks[1]).verdict !== "proved")
        fault ??= difference;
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
