/** "tauten/design": the library, the netlist, the floorplan, and edits made of several steps. */
export type {
  Activity,
  Clock,
  Constraints,
  Derates,
  DisabledArcs,
  DrivingCell,
  Limit,
  PathException,
  PathPoints,
  PortConstraints,
  PortDelay,
} from "../design/constraints.ts";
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
export { type Bound, type ByBoundAndEdge, EARLY, LATE } from "../design/ids.ts";
export type { Changes, DesignListener, Patch, Transaction } from "../design/journal.ts";
export type { ExtractedWires } from "../design/layout/extracted-wires.ts";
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
  type PlacementStatus,
  type PortSpot,
  type Process,
  type RoutingLayer,
  type Row,
  type Size,
  type Spot,
  UNPLACED,
  type WireRc,
} from "../design/layout/floorplan.ts";
export type { RcTree } from "../design/layout/rc-tree.ts";
export {
  type Arc,
  type ArcKind,
  type ArcVariant,
  type CellDefinition,
  type CellPin,
  type Check,
  coverOf,
  type Direction,
  type InternalPower,
  type Storage,
} from "../design/library/cell.ts";
export type { Control, FlipFlop } from "../design/library/flip-flop.ts";
export type {
  Generic,
  InitialValue,
  LatchTiming,
  LatchType,
  LogicTraits,
  PinTiming,
} from "../design/library/generic.ts";
export type { Library, LibraryTraits, WireLoad } from "../design/library/library.ts";
export type { Table } from "../design/library/table.ts";
export type { Port } from "../design/netlist/netlist.ts";
