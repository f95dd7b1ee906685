/** The public API: all that a plugin, built-in or not, may import. */
import "reflect-metadata";

export { inject } from "tsyringe";
export type { Static } from "typebox";
export { clamp, getOrCreate, IntList, withRoom } from "./base/arrays.ts";
export { Type } from "./base/bundled/typebox.ts";
export { InputError, type Place, type Warn } from "./base/errors.ts";
export { MinHeap } from "./base/heap.ts";
export { Random } from "./base/random.ts";
export type { Arc, Cell, CellPin, Direction } from "./design/library/cell.ts";
export type { Clock } from "./design/constraints.ts";
export { createDesign, DONT_TOUCH, EditError, NO_MOVE, NO_RECONNECT, NO_REMOVE, NO_RESIZE } from "./design/design.ts";
export {
  canClone,
  canRemoveBuffer,
  canRewire,
  cloneGate,
  exchangeInputs,
  insertBuffer,
  mergeNets,
  removeBuffer,
} from "./design/edits/gates.ts";
export type { Verification } from "./proof/proof.ts";
export {
  type Fabric,
  type GridSize,
  smallestGrid,
  tileKind,
} from "./design/library/fabric.ts";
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
} from "./design/layout/floorplan.ts";
export { coverOf, type Generic } from "./design/library/generic.ts";
export { type Bound, EARLY, FALL, type InstanceId, LATE, type NetId, NONE, type PinId, RISE } from "./design/ids.ts";
export type { Changes, DesignListener, Transaction } from "./design/journal.ts";
export type { Library } from "./design/library/library.ts";
export type { Port } from "./design/netlist/netlist.ts";
export type { RcTree } from "./design/layout/rc-tree.ts";
export { canCloneRegister, cloneRegister, netsOf, sweepDeadLogic } from "./design/edits/registers.ts";
export { isRebuildable, type RepeaterTree, rootOf, treeAt } from "./design/edits/repeater-tree.ts";
export type { Config } from "./flow/config/config.ts";
export { criticalDrivers, criticalSlackNs, epsilonOption } from "./optimize/passes/critical.ts";
export { type DescentOptions, descend, descentOptions } from "./optimize/descent.ts";
export type { Change, Hooks } from "./flow/plugins/hooks.ts";
export type { Edit, Judge, Search } from "./optimize/judge.ts";
export type { MappedGate, NetworkMapping, Tap, WindowMapping, WindowProblem } from "./optimize/mapper.ts";
export type { OpenOptions } from "./flow/open.ts";
export { passesOption, repeatPasses, type Tally } from "./optimize/passes/passes.ts";
export {
  API_VERSION,
  type Capability,
  definePlugin,
  defineService,
  defineTransform,
  type Format,
  type Metric,
  type Move,
  type Plugin,
  type Preset,
  type Stats,
  type Transform,
  type TransformContext,
} from "./flow/plugins/plugin.ts";
export type { Project } from "./flow/project.ts";
export type { Fault, Metrics, Outcome, Report, StepReport } from "./flow/run/run-report.ts";
export type { Progress, RunOptions } from "./flow/run/runner.ts";
export {
  DelayModel,
  Design,
  Legalizer,
  Limits,
  Mapper,
  Prices,
  Rebufferer,
  type Services,
  SiteIndex,
  Sizer,
  Timer,
  type Token,
  token,
  WireModel,
} from "./flow/plugins/services.ts";
export { sweepTogether } from "./optimize/passes/sweep-together.ts";
export type { Input } from "./formats/input.ts";
export { Aig, type AigLiteral } from "./logic/aig.ts";
export type { Cover } from "./logic/cover.ts";
export { type Exchange, groupExchanges, symmetryClasses } from "./logic/symmetry.ts";
export type { TruthTable } from "./logic/truth-table.ts";
export type { DensityBins } from "./physical/density-bins.ts";
export {
  clockNetOf,
  elementsOf,
  gridFloorplan,
  gridSizeOf,
  inputPinsOf,
  type LogicElement,
  outputNetOf,
  padsOf,
} from "./physical/fpga-grid.ts";
export type { Berth } from "./physical/legalizer.ts";
export { centreOf, cornerDbu, placeAdded, placeAt, pointOf, resizeInPlace } from "./physical/place-added.ts";
export { boxOf, centroidOf, distanceUm, type Point, type Rectangle } from "./physical/point.ts";
export { rebuildTree, type TreePlan, type TreeStage } from "./physical/rebuild-tree.ts";
export type { SiteRow } from "./physical/site-index.ts";
export { SteinerTree } from "./physical/steiner-tree.ts";
export { DegreeQueue } from "./solvers/degree-queue.ts";
export { NetworkSimplex } from "./solvers/network-simplex.ts";
export { SparseLdl } from "./solvers/sparse-ldl.ts";
export { heatUwPerFf, measureWireHeat } from "./power/heat.ts";
export { KeptTrees, type RoutingNode } from "./timing/delay/kept-trees.ts";
export { NS_PER_OHM_FF } from "./timing/delay/loads.ts";
export { Drive, type GateEstimate, type LocalTiming } from "./timing/estimate/local-timing.ts";
export type { NetEstimate } from "./timing/estimate/net-estimate.ts";
export type { PathPoint, TimingPath } from "./timing/search/paths.ts";
export { measurePower, type Power } from "./power/power.ts";
export type { Tariff } from "./optimize/price/prices.ts";
export { cellPrice, gateCountOf, latenessPrice, type Rates, ratesOf } from "./optimize/price/rates.ts";
export { type LinearDriver, modelRepeaters, type Repeater, type RepeaterLibrary } from "./timing/estimate/repeater-models.ts";
export { applyRetiming } from "./retiming/apply.ts";
export { SequentialCircuit } from "./retiming/circuit.ts";
export { RetimingGraph, withCrossings, withEnvironment } from "./retiming/graph.ts";
export type { LagConstraint } from "./retiming/lag-solver.ts";
export { type CriticalLoop, criticalLoop, maxCycleRatio, sequentialArrivals } from "./retiming/loops.ts";
export { clockPeriodOf, minimumPeriod } from "./retiming/min-period.ts";
export { planRetiming, type RetimingPlan } from "./retiming/plan.ts";
export { type Replica, replicate } from "./retiming/replicate.ts";
export {
  DELAY_PER_SLEW,
  meanArrivalNs,
  meanSlewNs,
  modelDriver,
  type TreeSink,
  treeSinksOf,
} from "./timing/estimate/tree-timing.ts";
export { bufferedNsPerUm } from "./timing/estimate/wire-speed.ts";
