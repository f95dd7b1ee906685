import type { Design } from "../../design/design.ts";
import type { InstanceId } from "../../design/ids.ts";
import { gridFault } from "../../physical/fpga-grid.ts";
import type { SiteIndex } from "../../physical/site-index.ts";
import { LogicCheck } from "../../proof/logic-check.ts";
import type { Fault } from "./run-report.ts";

/** The rules that no step may break, whatever it gains: the logic stays, and what was legally placed stays so. */
export class Guard {
  private readonly logic: LogicCheck;
  /** What was illegal before the step. */
  private excused: readonly InstanceId[] = [];

  constructor(
    private readonly design: Design,
    private readonly sites: SiteIndex,
  ) {
    this.logic = new LogicCheck(design);
  }

  /** Takes the design as it is for what the next step must keep. */
  beginStep(): void {
    this.logic.rebase();
    this.excused = this.illegalInstances();
  }

  /** The instances that are not legally placed: without a floorplan, all of them. */
  private illegalInstances(): InstanceId[] {
    return this.design.floorplan === undefined ? this.design.instances() : this.sites.illegalInstances();
  }

  /** The rule that the design now breaks, if any. */
  fault(): { fault: Fault; reason: string } | undefined {
    const changed = this.logic.difference();
    if (changed !== undefined) return { fault: "logic", reason: `it changed the logic at ${changed}` };
    if (this.design.floorplan === undefined) return undefined;
    if (this.design.fabric !== undefined) {
      const broken = gridFault(this.design, this.design.fabric, this.design.floorplan);
      return broken === undefined ? undefined : { fault: "placement", reason: `after it, ${broken}` };
    }
    const wasIllegal = new Set(this.excused);
    const misplaced = this.illegalInstances().filter((instance) => !wasIllegal.has(instance));
    if (misplaced.length === 0) return undefined;
    const names = misplaced.slice(0, 3).map((instance) => this.design.instanceName(instance));
    const others = misplaced.length > names.length ? ` and ${misplaced.length - names.length} more` : "";
    return { fault: "placement", reason: `it left ${names.join(", ")}${others} overlapping, unplaced or off the rows` };
  }
}
