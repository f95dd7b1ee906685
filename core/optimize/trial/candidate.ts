/** What a move proposes. It is plain data: ids, cells of the library and numbers. */
import type { RepeaterTree } from "../../design/edits/repeater-tree.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Exchange } from "../../logic/symmetry.ts";
import type { Point } from "../../physical/point.ts";
import type { TreeStage } from "../../physical/rebuild-tree.ts";
import type { MappedGate } from "../mapper.ts";

export interface Candidate {
  /** They are made in order, and kept or undone together. They may name only what exists before the first. */
  readonly edits: readonly CandidateEdit[];
  /** What the move expects it to take off the price. With estimates, only a move's best candidates get a trial. */
  readonly estimatedGainNs?: number;
  /** It is kept only if it gains more than this, so that near-ties do not churn the design. By default, 0. */
  readonly minGainNs?: number;
  /** Any area that it adds is charged this many times its price on top, for a change that is hard to take back. */
  readonly areaSurcharge?: number;
  /** Before it is priced, the gates that it made are sized, and then perhaps the repeater trees behind them rebuilt. */
  readonly refine?: "size" | "size-and-buffer";
}

/** Each leaves the placement legal. An edit for whose cells there is no room fails its candidate. */
export type CandidateEdit =
  | { readonly kind: "resize"; readonly instance: InstanceId; readonly cell: Cell }
  /** Puts the instance's centre at or near a point. */
  | { readonly kind: "move"; readonly instance: InstanceId; readonly to: Point }
  /** Makes symmetric inputs trade nets. */
  | { readonly kind: "swap-pins"; readonly instance: InstanceId; readonly exchange: Exchange }
  /** Turns a tree of buffers and inverters, which may be a bare net, into the planned one. */
  | { readonly kind: "rebuffer"; readonly tree: RepeaterTree; readonly stages: readonly TreeStage[] }
  /** Adds a copy of a gate beside it, as `cell`, which takes over `sinks`. */
  | { readonly kind: "clone"; readonly instance: InstanceId; readonly cell: Cell; readonly sinks: readonly PinId[] }
  /** Removes a gate, and gives its sinks to another that computes the same signal. */
  | { readonly kind: "merge"; readonly instance: InstanceId; readonly into: InstanceId }
  | LogicReplacement;

/** New gates that compute the signal of `root`. The last takes over its net, and gates left without sinks are removed. */
export interface LogicReplacement {
  readonly kind: "replace";
  readonly root: PinId;
  /** The old gates between `inputs` and `root`. Those that have other sinks stay. */
  readonly replaced: readonly InstanceId[];
  /** The drivers of the signals that `gates` start from. */
  readonly inputs: readonly PinId[];
  readonly gates: readonly MappedGate[];
  /** Where each gate's centre is wanted. By default, at the median of its inputs and the root's gate. */
  readonly points?: readonly Point[];
  /** By input: in what proportions the root's λ should pass to it. By default, equally. */
  readonly lambdas?: readonly number[];
}
