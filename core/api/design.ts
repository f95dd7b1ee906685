/** "tauten/design": the library, the netlist, the floorplan, and edits made of several steps. */
export type { Clock } from "../design/constraints.ts";
export { createDesign, DONT_TOUCH, NO_MOVE, NO_RECONNECT, NO_REMOVE, NO_RESIZE } from "../design/design.ts";
export { mergeGates, removeDeadGates } from "../design/edits/dead-gates.ts";
export {
  canClone,
  canRemoveBuffer,
  canRewire,
  cloneGate,
  exchangeInputs,
  insertBuffer,
  mergeNets,
  removeBuffer,
} from "../design/edits/gates.ts";
export { canCloneRegister, cloneRegister, netsOf, sweepDeadLogic } from "../design/edits/registers.ts";
export { isRebuildable, type RepeaterTree, rootOf, treeAt } from "../design/edits/repeater-tree.ts";
export { type Bound, EARLY, LATE } from "../design/ids.ts";
export type { Changes, DesignListener, Transaction } from "../design/journal.ts";
export {
  type Box,
  boxAroundBoth,
  boxAroundRows,
  boxAt,
  FIXED,
  type Floorplan,
  MIRROR_X,
  MIRROR_Y,
  PLACED,
  type PortSpot,
  type Process,
  type RoutingLayer,
  type Row,
  type Spot,
  UNPLACED,
  type WireRc,
} from "../design/layout/floorplan.ts";
export type { RcTree } from "../design/layout/rc-tree.ts";
export { type Arc, type CellPin, coverOf, type Direction } from "../design/library/cell.ts";
export type { Generic } from "../design/library/generic.ts";
export type { Library } from "../design/library/library.ts";
export type { Port } from "../design/netlist/netlist.ts";
