import type { Plugin } from "tauten";
import cloning from "./duplication/cloning/index.ts";
import duplicateAndBuffer from "./duplication/duplicate-and-buffer/index.ts";
import duplicationGain from "./duplication/duplication-gain/index.ts";
import gateDuplication from "./duplication/gate-duplication/index.ts";
import mergeDuplicates from "./duplication/merge-duplicates/index.ts";
import fpgaPack from "./fpga/fpga-pack/index.ts";
import fpgaPlace from "./fpga/fpga-place/index.ts";
import replicationTree from "./fpga/replication-tree/index.ts";
import spd from "./fpga/spd/index.ts";
import flowPlace from "./network-flow/flow-place/index.ts";
import flowSizing from "./network-flow/flow-sizing/index.ts";
import multiTransform from "./network-flow/multi-transform/index.ts";
import powerConstrainedPlace from "./network-flow/power-constrained-place/index.ts";
import wireHeating from "./network-flow/wire-heating/index.ts";
import lamp from "./partitioning/lamp/index.ts";
import linearDecomposition from "./partitioning/linear-decomposition/index.ts";
import partition from "./partitioning/partition/index.ts";
import replicationGraph from "./partitioning/replication-graph/index.ts";
import tpiq from "./partitioning/tpiq/index.ts";
import detailPlace from "./placement/detail-place/index.ts";
import floorplan from "./placement/floorplan/index.ts";
import globalPlace from "./placement/global-place/index.ts";
import ratchet from "./placement/ratchet/index.ts";
import steinerPlace from "./placement/steiner-place/index.ts";
import areaRecovery from "./repair/area-recovery/index.ts";
import bufferRemoval from "./repair/buffer-removal/index.ts";
import buffering from "./repair/buffering/index.ts";
import fanoutTree from "./repair/fanout-tree/index.ts";
import holdRepair from "./repair/hold-repair/index.ts";
import lagrangian from "./repair/lagrangian/index.ts";
import legalize from "./repair/legalize/index.ts";
import limitsRepair from "./repair/limits-repair/index.ts";
import pinSwap from "./repair/pin-swap/index.ts";
import sizing from "./repair/sizing/index.ts";
import andOrPath from "./restructuring/and-or-path/index.ts";
import decompose from "./restructuring/decompose/index.ts";
import demorgan from "./restructuring/demorgan/index.ts";
import map from "./restructuring/map/index.ts";
import nandDecompose from "./restructuring/nand-decompose/index.ts";
import pathRestructure from "./restructuring/path-restructure/index.ts";
import remapAndPlace from "./restructuring/remap-and-place/index.ts";
import resynthesize from "./restructuring/resynthesize/index.ts";
import prime from "./sequential/prime/index.ts";
import retime from "./sequential/retime/index.ts";
import retimingClustering from "./sequential/retiming-clustering/index.ts";

export const builtInPlugins: readonly Plugin[] = [
  lagrangian,
  sizing,
  areaRecovery,
  buffering,
  fanoutTree,
  bufferRemoval,
  pinSwap,
  limitsRepair,
  holdRepair,
  legalize,
  duplicateAndBuffer,
  cloning,
  mergeDuplicates,
  nandDecompose,
  map,
  resynthesize,
  decompose,
  demorgan,
  pathRestructure,
  andOrPath,
  remapAndPlace,
  duplicationGain,
  gateDuplication,
  ratchet,
  steinerPlace,
  floorplan,
  globalPlace,
  detailPlace,
  flowPlace,
  powerConstrainedPlace,
  flowSizing,
  multiTransform,
  wireHeating,
  partition,
  linearDecomposition,
  tpiq,
  replicationGraph,
  lamp,
  retime,
  retimingClustering,
  prime,
  fpgaPack,
  fpgaPlace,
  spd,
  replicationTree,
];
