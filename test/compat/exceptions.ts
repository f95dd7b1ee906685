// What the check of the API lets pass.

/**
 * Members that 0.1.0 had in its types by accident. Only the core used them: no page of its manual, example, template or
 * built-in plugin did. They are marked `@internal`, and still work at run time. Nothing may join this list.
 */
export const DROPPED_FROM_TYPES = {
  "Design.blifForm": "How the BLIF reader tells the writer what it saw.",
  "Design.originalNameOf": "Part of the proof's record of registers.",
  "Design.retimings": "The proof's record, whose public form is design.retiming.json.",
  "Design.snapshot": "The test kit's view of the database's columns.",
  "Netlist.arcIdLimit": "The size of the timer's arrays by arc.",
  "Netlist.firstArcOf": "An index into the timer's arrays by arc.",
  "PartitionedNetlist.crossingNs": "What the timer adds to a wire. blockOfPin and crossingDelayNs give the same.",
  "DensityBins.admits": "The legaliser's own test against the cap on density.",
  "DensityBins.headroom": "The optimiser's own measure of room under that cap.",
  "DensityBins.peak": "SiteIndex.peakDensity gives the same.",
  "SiteIndex.nearestGap": "One row's part of nearestFreeSpot.",
  "SiteRow.signatures": "The encoding behind occupant().",
  "Project.inputFiles": "How the command line keeps from overwriting inputs.",
};

/** Interfaces that users only get from Tauten, and at most pass back. Like classes, they may gain required members. */
export const MADE_BY_TAUTEN = [
  ...["Arc", "Cell", "CellPin", "Clock", "Fabric", "Port", "Process", "RoutingLayer"],
  ...["Change", "Changes", "Config", "Hooks", "Progress", "Report", "StepReport", "Verification"],
  ...["CriticalLoop", "GateEstimate", "PathPoint", "Power", "RepeaterLibrary", "RetimingPlan", "TimingPath"],
  ...["Search", "Transaction", "TransformContext"],
];
