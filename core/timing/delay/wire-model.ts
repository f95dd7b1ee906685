import { token } from "../../base/services.ts";
import type { NetId } from "../../design/ids.ts";
import type { RcTree } from "../../design/layout/rc-tree.ts";

/** Where a net's wire comes from. */
export type WireSource = "spef" | "steiner" | "wire-load" | "set_load" | "fpga" | "plugin" | "none";

/** Estimates a net's parasitics. The answer must depend on nothing but the net's pins and where they are. */
export interface WireModel {
  /** Fills `tree`, rooted at the net's driver, with a node for each of its pins. */
  build(net: NetId, tree: RcTree): void;
  /** @internal */
  sourceOf?(net: NetId): WireSource;
}
export const WireModel = token<WireModel>("WireModel");
