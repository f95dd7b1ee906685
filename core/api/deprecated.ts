/**
 * The names that "tauten" has exported in a release, and that now live behind a sub-path or are called something else.
 * They stay for good. Nothing in this package may import them.
 */
import { type Token, token } from "../base/services.ts";
import type { InstanceId, PinId } from "../design/ids.ts";
import type * as optimize from "./optimize.ts";
import type * as physical from "./physical.ts";

export {
  /** @deprecated Import it from "tauten/base". */
  clamp,
  /** @deprecated Import it from "tauten/base". */
  getOrCreate,
  /** @deprecated Import it from "tauten/base". */
  IntList,
  /** @deprecated Import it from "tauten/base". */
  MinHeap,
  /** @deprecated Import it from "tauten/base". */
  type Place,
  /** @deprecated Import it from "tauten/base". */
  Random,
  /** @deprecated Import it from "tauten/base". */
  type Warn,
  /** @deprecated Import it from "tauten/base". */
  withRoom,
} from "./base.ts";
export {
  /** @deprecated Import it from "tauten/design". */
  type Arc,
  /** @deprecated Import it from "tauten/design". */
  type Bound,
  /** @deprecated Import it from "tauten/design". */
  type Box,
  /** @deprecated Import it from "tauten/design". */
  boxAroundBoth,
  /** @deprecated Import it from "tauten/design". */
  boxAroundRows,
  /** @deprecated Import it from "tauten/design". */
  boxAt,
  /** @deprecated Import it from "tauten/design". */
  type CellPin,
  /** @deprecated Import it from "tauten/design". */
  type Changes,
  /** @deprecated Import it from "tauten/design". */
  type Clock,
  /** @deprecated Import it from "tauten/design". */
  canClone,
  /** @deprecated Import it from "tauten/design". */
  canCloneRegister,
  /** @deprecated Import it from "tauten/design". */
  canRemoveBuffer,
  /** @deprecated Import it from "tauten/design". */
  canRewire,
  /** @deprecated Import it from "tauten/design". */
  cloneGate,
  /** @deprecated Import it from "tauten/design". */
  cloneRegister,
  /** @deprecated Import it from "tauten/design". */
  coverOf,
  /** @deprecated Import it from "tauten/design". */
  createDesign,
  /** @deprecated Import it from "tauten/design". */
  type DesignListener,
  /** @deprecated Import it from "tauten/design". */
  type Direction,
  /** @deprecated Import it from "tauten/design". */
  DONT_TOUCH,
  /** @deprecated Import it from "tauten/design". */
  EARLY,
  /** @deprecated Import it from "tauten/design". */
  exchangeInputs,
  /** @deprecated Import it from "tauten/design". */
  FIXED,
  /** @deprecated Import it from "tauten/design". */
  type Floorplan,
  /** @deprecated Import it from "tauten/design". */
  type Generic,
  /** @deprecated Import it from "tauten/design". */
  insertBuffer,
  /** @deprecated Import it from "tauten/design". */
  isRebuildable,
  /** @deprecated Import it from "tauten/design". */
  LATE,
  /** @deprecated Import it from "tauten/design". */
  type Library,
  /** @deprecated Import it from "tauten/design". */
  MIRROR_X,
  /** @deprecated Import it from "tauten/design". */
  MIRROR_Y,
  /** @deprecated Import it from "tauten/design". */
  mergeNets,
  /** @deprecated Import it from "tauten/design". */
  NO_MOVE,
  /** @deprecated Import it from "tauten/design". */
  NO_RECONNECT,
  /** @deprecated Import it from "tauten/design". */
  NO_REMOVE,
  /** @deprecated Import it from "tauten/design". */
  NO_RESIZE,
  /** @deprecated Import it from "tauten/design". */
  netsOf,
  /** @deprecated Import it from "tauten/design". */
  PLACED,
  /** @deprecated Import it from "tauten/design". */
  type Port,
  /** @deprecated Import it from "tauten/design". */
  type PortSpot,
  /** @deprecated Import it from "tauten/design". */
  type Process,
  /** @deprecated Import it from "tauten/design". */
  type RcTree,
  /** @deprecated Import it from "tauten/design". */
  type RepeaterTree,
  /** @deprecated Import it from "tauten/design". */
  type RoutingLayer,
  /** @deprecated Import it from "tauten/design". */
  type Row,
  /** @deprecated Import it from "tauten/design". */
  removeBuffer,
  /** @deprecated Import it from "tauten/design". */
  rootOf,
  /** @deprecated Import it from "tauten/design". */
  type Spot,
  /** @deprecated Import it from "tauten/design". */
  sweepDeadLogic,
  /** @deprecated Import it from "tauten/design". */
  type Transaction,
  /** @deprecated Import it from "tauten/design". */
  treeAt,
  /** @deprecated Import it from "tauten/design". */
  UNPLACED,
  /** @deprecated Import it from "tauten/design". */
  type WireRc,
} from "./design.ts";
export type {
  /** @deprecated Import it from "tauten/flow". */
  Capability,
  /** @deprecated Import it from "tauten/flow". */
  Change,
  /** @deprecated Import it from "tauten/flow". */
  Config,
  /** @deprecated Import it from "tauten/flow". */
  Fault,
  /** @deprecated Import it from "tauten/flow". */
  Input,
  /** @deprecated Import it from "tauten/flow". */
  Outcome,
  /** @deprecated Import it from "tauten/flow". */
  Progress,
  /** @deprecated Import it from "tauten/flow". */
  RunOptions,
  /** @deprecated Import it from "tauten/flow". */
  Verification,
} from "./flow.ts";
export {
  /** @deprecated Import it from "tauten/fpga". */
  clockNetOf,
  /** @deprecated Import it from "tauten/fpga". */
  elementsOf,
  /** @deprecated Import it from "tauten/fpga". */
  type Fabric,
  /** @deprecated Import it from "tauten/fpga". */
  type GridSize,
  /** @deprecated Import it from "tauten/fpga". */
  gridFloorplan,
  /** @deprecated Import it from "tauten/fpga". */
  gridSizeOf,
  /** @deprecated Import it from "tauten/fpga". */
  inputPinsOf,
  /** @deprecated Import it from "tauten/fpga". */
  type LogicElement,
  /** @deprecated Import it from "tauten/fpga". */
  outputNetOf,
  /** @deprecated Import it from "tauten/fpga". */
  padsOf,
  /** @deprecated Import it from "tauten/fpga". */
  smallestGrid,
  /** @deprecated Import it from "tauten/fpga". */
  tileKind,
} from "./fpga.ts";
export {
  /** @deprecated Import it from "tauten/logic". */
  Aig,
  /** @deprecated Import it from "tauten/logic". */
  type AigLiteral,
  /** @deprecated Import it from "tauten/logic". */
  type Cover,
  /** @deprecated Import it from "tauten/logic". */
  type Exchange,
  /** @deprecated Import it from "tauten/logic". */
  groupExchanges,
  /** @deprecated Import it from "tauten/logic". */
  symmetryClasses,
  /** @deprecated Import it from "tauten/logic". */
  type TruthTable,
} from "./logic.ts";
export {
  /** @deprecated Import it from "tauten/optimize". */
  cellPrice,
  /** @deprecated Import it from "tauten/optimize". */
  criticalDrivers,
  /** @deprecated Import it from "tauten/optimize". */
  criticalSlackNs,
  /** @deprecated Import it from "tauten/optimize". */
  type DescentOptions,
  /** @deprecated Import it from "tauten/optimize". */
  descend,
  /** @deprecated Import it from "tauten/optimize". */
  descentOptions,
  /** @deprecated Import it from "tauten/optimize". */
  type Edit,
  /** @deprecated Import it from "tauten/optimize". */
  epsilonOption,
  /** @deprecated Import it from "tauten/optimize". */
  gateCountOf,
  /** @deprecated Import it from "tauten/optimize". */
  type Judge,
  /** @deprecated Import it from "tauten/optimize". */
  latenessPrice,
  /** @deprecated Import it from "tauten/optimize". */
  type MappedGate,
  /** @deprecated Import it from "tauten/optimize". */
  type Move,
  /** @deprecated Import it from "tauten/optimize". */
  type NetworkMapping,
  /** @deprecated Import it from "tauten/optimize". */
  passesOption,
  /** @deprecated Import it from "tauten/optimize". */
  type Rates,
  /** @deprecated Import it from "tauten/optimize". */
  Rebufferer,
  /** @deprecated Import it from "tauten/optimize". */
  ratesOf,
  /** @deprecated Import it from "tauten/optimize". */
  repeatPasses,
  /** @deprecated Import it from "tauten/optimize". */
  type Search,
  /** @deprecated Import it from "tauten/optimize". */
  Sizer,
  /** @deprecated Import it from "tauten/optimize". */
  sweepTogether,
  /** @deprecated Import it from "tauten/optimize". */
  type Tally,
  /** @deprecated Import it from "tauten/optimize". */
  type WindowMapping,
} from "./optimize.ts";
export {
  /** @deprecated Import it from "tauten/physical". */
  boxOf,
  /** @deprecated Import it from "tauten/physical". */
  centreOf,
  /** @deprecated Import it from "tauten/physical". */
  centroidOf,
  /** @deprecated Import it from "tauten/physical". */
  cornerDbu,
  /** @deprecated Import it from "tauten/physical". */
  type DensityBins,
  /** @deprecated Import it from "tauten/physical". */
  distanceUm,
  /** @deprecated Import it from "tauten/physical". */
  type Point,
  /** @deprecated Import it from "tauten/physical". */
  placeAdded,
  /** @deprecated Import it from "tauten/physical". */
  placeAt,
  /** @deprecated Import it from "tauten/physical". */
  pointOf,
  /** @deprecated Import it from "tauten/physical". */
  type Rectangle,
  /** @deprecated Import it from "tauten/physical". */
  rebuildTree,
  /** @deprecated Import it from "tauten/physical". */
  resizeInPlace,
  /** @deprecated Import it from "tauten/physical". */
  SiteIndex,
  /** @deprecated Import it from "tauten/physical". */
  type SiteRow,
  /** @deprecated Import it from "tauten/physical". */
  SteinerTree,
  /** @deprecated Import it from "tauten/physical". */
  type TreePlan,
  /** @deprecated Import it from "tauten/physical". */
  type TreeStage,
} from "./physical.ts";
export {
  /** @deprecated Import it from "tauten/power". */
  heatUwPerFf,
  /** @deprecated Import it from "tauten/power". */
  measurePower,
  /** @deprecated Import it from "tauten/power". */
  measureWireHeat,
  /** @deprecated Import it from "tauten/power". */
  type Power,
} from "./power.ts";
export {
  /** @deprecated Import it from "tauten/retiming". */
  applyRetiming,
  /** @deprecated Import it from "tauten/retiming". */
  type CriticalLoop,
  /** @deprecated Import it from "tauten/retiming". */
  clockPeriodOf,
  /** @deprecated Import it from "tauten/retiming". */
  criticalLoop,
  /** @deprecated Import it from "tauten/retiming". */
  type LagConstraint,
  /** @deprecated Import it from "tauten/retiming". */
  maxCycleRatio,
  /** @deprecated Import it from "tauten/retiming". */
  minimumPeriod,
  /** @deprecated Import it from "tauten/retiming". */
  planRetiming,
  /** @deprecated Import it from "tauten/retiming". */
  type Replica,
  /** @deprecated Import it from "tauten/retiming". */
  RetimingGraph,
  /** @deprecated Import it from "tauten/retiming". */
  type RetimingPlan,
  /** @deprecated Import it from "tauten/retiming". */
  replicate,
  /** @deprecated Import it from "tauten/retiming". */
  SequentialCircuit,
  /** @deprecated Import it from "tauten/retiming". */
  sequentialArrivals,
  /** @deprecated Import it from "tauten/retiming". */
  withCrossings,
  /** @deprecated Import it from "tauten/retiming". */
  withEnvironment,
} from "./retiming.ts";
export {
  /** @deprecated Import it from "tauten/solvers". */
  DegreeQueue,
  /** @deprecated Import it from "tauten/solvers". */
  NetworkSimplex,
  /** @deprecated Import it from "tauten/solvers". */
  SparseLdl,
} from "./solvers.ts";
export {
  /** @deprecated Import it from "tauten/timing". */
  bufferedNsPerUm,
  /** @deprecated Import it from "tauten/timing". */
  DELAY_PER_SLEW,
  /** @deprecated Import it from "tauten/timing". */
  DelayModel,
  /** @deprecated Import it from "tauten/timing". */
  Drive,
  /** @deprecated Import it from "tauten/timing". */
  type GateEstimate,
  /** @deprecated Import it from "tauten/timing". */
  KeptTrees,
  /** @deprecated Import it from "tauten/timing". */
  type LinearDriver,
  /** @deprecated Import it from "tauten/timing". */
  type LocalTiming,
  /** @deprecated Import it from "tauten/timing". */
  meanArrivalNs,
  /** @deprecated Import it from "tauten/timing". */
  meanSlewNs,
  /** @deprecated Import it from "tauten/timing". */
  modelDriver,
  /** @deprecated Import it from "tauten/timing". */
  modelRepeaters,
  /** @deprecated Import it from "tauten/timing". */
  type NetEstimate,
  /** @deprecated Import it from "tauten/timing". */
  NS_PER_OHM_FF,
  /** @deprecated Import it from "tauten/timing". */
  type PathPoint,
  /** @deprecated Import it from "tauten/timing". */
  type Repeater,
  /** @deprecated Import it from "tauten/timing". */
  type RepeaterLibrary,
  /** @deprecated Import it from "tauten/timing". */
  type RoutingNode,
  /** @deprecated Import it from "tauten/timing". */
  type TimingPath,
  /** @deprecated Import it from "tauten/timing". */
  type TreeSink,
  /** @deprecated Import it from "tauten/timing". */
  treeSinksOf,
  /** @deprecated Import it from "tauten/timing". */
  WireModel,
} from "./timing.ts";

// These have members that were renamed. At run time each service has both names: see `flow/plugins/released-names.ts`.

/** @deprecated Use `LegalPosition` from "tauten/physical". */
export type Berth = physical.LegalPosition;

/** @deprecated Import it from "tauten/physical", where `findBerth` is `findLegalPosition`. */
export interface Legalizer extends Omit<physical.Legalizer, "findLegalPosition"> {
  findBerth: physical.Legalizer["findLegalPosition"];
}
/** @deprecated Import it from "tauten/physical". */
export const Legalizer: Token<Legalizer> = token("Legalizer");

/** @deprecated Use `CostModel` from "tauten/optimize", where `flow` is `lambda`. */
export interface Tariff extends Pick<optimize.CostModel, "rates" | "slewPrice"> {
  flow(pin: PinId, edge: number): number;
}

/** @deprecated Import it from "tauten/optimize", where `flow` is `lambda` and `arcFlow` is `arcLambda`. */
export interface Prices extends optimize.Prices {
  flow(pin: PinId, edge: number): number;
  arcFlow(instance: InstanceId, arcIndex: number, transition: number): number;
}
/** @deprecated Import it from "tauten/optimize". */
export const Prices: Token<Prices> = token("Prices");

/** @deprecated Use `WindowInput` from "tauten/optimize". */
export type Tap = optimize.WindowInput;

/** @deprecated Import it from "tauten/optimize", where `taps` is `sources` and `flows` is `lambdas`. */
export interface WindowProblem extends Omit<optimize.WindowProblem, "sources" | "lambdas" | "cellPrice"> {
  readonly taps: readonly Tap[];
  readonly flows: readonly number[];
}

/** @deprecated Import it from "tauten/optimize". */
export interface Mapper extends Omit<optimize.Mapper, "mapWindow"> {
  mapWindow(problem: WindowProblem): optimize.WindowMapping | undefined;
}
/** @deprecated Import it from "tauten/optimize". */
export const Mapper: Token<Mapper> = token("Mapper");
