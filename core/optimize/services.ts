/** The services that built-in plugins provide, and that other plugins and the trial use. */
import { token } from "../base/services.ts";
import type { RepeaterTree } from "../design/edits/repeater-tree.ts";
import type { InstanceId, PinId } from "../design/ids.ts";
import type { TreePlan } from "../physical/rebuild-tree.ts";
import type { LinearDriver } from "../timing/estimate/repeater-models.ts";
import type { TreeSink } from "../timing/estimate/tree-timing.ts";

export interface Sizer {
  /** Gives the instance its cheapest size at the present `Prices`, legally placed. True if that changed it. */
  resize(instance: InstanceId): boolean;
}
export const Sizer = token<Sizer>("Sizer");

export interface Rebufferer {
  /** Rebuilds the buffers and inverters behind a driver if that is cheaper at the present `Prices`. True if it did. */
  rebuffer(driver: PinId): boolean;
  /**
   * Plans a tree afresh for slack and then area, for a caller that is moving or copying its ends. It edits nothing, and
   * reads no timing but what it is given. `sinks` are by leaf. Undefined if the repeaters cannot serve them.
   */
  plan(tree: RepeaterTree, driver: LinearDriver, sinks: readonly TreeSink[]): TreePlan | undefined;
}
export const Rebufferer = token<Rebufferer>("Rebufferer");
