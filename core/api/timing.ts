/** "tauten/timing": delay and wire models, timing paths, and cheap local estimates. */

export type { Bottleneck } from "../timing/bottleneck.ts";
export { DelayModel } from "../timing/delay/delay-model.ts";
export { NS_PER_OHM_FF } from "../timing/delay/loads.ts";
export { WireModel, type WireSource } from "../timing/delay/wire-model.ts";
export { KeptTrees, type RoutingNode } from "../timing/estimate/kept-trees.ts";
export { Drive, type GateEstimate, type LocalTiming, type NetEstimate } from "../timing/estimate/local-timing.ts";
export {
  type LinearDriver,
  modelRepeaters,
  type Repeater,
  type RepeaterCell,
  type RepeaterLibrary,
} from "../timing/estimate/repeater-models.ts";
export {
  DELAY_PER_SLEW,
  meanArrivalNs,
  meanSlewNs,
  modelDriver,
  type TreeSink,
  treeSinksOf,
} from "../timing/estimate/tree-timing.ts";
export { bufferedNsPerUm } from "../timing/estimate/wire-speed.ts";
export type { LoopCut } from "../timing/graph/levels.ts";
export type { WireShare, WireSummary } from "../timing/inspect/wires.ts";
export type { LimitViolation } from "../timing/limits.ts";
export type { Capture } from "../timing/search/capture.ts";
export type { PathPoint, TimingPath } from "../timing/search/paths.ts";
