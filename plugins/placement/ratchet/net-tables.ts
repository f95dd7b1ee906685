/** Timing arc extraction (§3.3) for one net: its delays for each pair of candidates of its driver and a sink. */

import { FALL, type InstanceId, type PinId, RISE, type Timer } from "tauten";
import type { NetEstimate } from "tauten/timing";
import { fanoutOf } from "../../kit/pins.ts";
import { delayPerSlew } from "../../kit/slew-sensitivity.ts";
import type { Exit, WindowNet } from "../common/timing-window.ts";
import { applyCandidate, type Candidate } from "./candidates.ts";

/** The gates of a problem, and each one's candidates. */
export interface Movables {
  readonly gates: readonly InstanceId[];
  readonly candidates: readonly (readonly Candidate[])[];
}

/** What is measured on a net: the latest of some sinks, each against its own time. */
export type Probe = readonly Exit[];

/** Tables with a row for each candidate of a net's driver: one for each probe's delay, and last the net's cost. */
export type Readings = readonly Float64Array[];

/** The costs in FOM of the effects that the graph's paths do not show. */
export interface CostRates {
  readonly areaNsPerUm2: number;
  readonly wireNsPerFf: number;
  /** For each unit of slew at a sink. */
  slewPrice(sink: PinId, edge: number): number;
}

export interface NetTables {
  /** The driver's arrival from outside the window, by edge and candidate. */
  readonly entryNs: readonly Float64Array[];
  /** The delays of the arcs into the driver, by candidate and slot. */
  readonly arcDelayNs: readonly Float64Array[];
  /** With every sink as it is. */
  readonly alone: Readings;
  /** For each movable sink, with a column for each of its candidates. */
  readonly bySink: ReadonlyMap<number, Readings>;
  readonly queries: number;
}

/**
 * Each entry is a what-if of the real timer, on a tree built anew. A delay includes what the sink's place and size add
 * to the driver's gate delay, and what the new slew costs further on.
 */
export function tabulateNet(
  timer: Timer,
  net: WindowNet,
  probes: readonly Probe[],
  movables: Movables,
  costRates: CostRates,
): NetTables {
  const { design, local } = timer;
  const { gates, candidates } = movables;
  const source = gates.indexOf(design.instanceOf(net.driver));
  const rowCount = source < 0 ? 1 : candidates[source].length;
  const sinks = fanoutOf(design, net.driver);
  const owners = sinks.map((sink) => gates.indexOf(design.instanceOf(sink)));
  const blank = (columnCount: number): Readings =>
    Array.from({ length: probes.length + 1 }, () => new Float64Array(rowCount * columnCount));
  const alone = blank(1);
  const bySink = new Map(
    owners.filter((gate) => gate >= 0 && gate !== source).map((gate) => [gate, blank(candidates[gate].length)]),
  );
  const arcDelayNs: Float64Array[] = [];
  const reader = new ProbeReader(timer, probes, sinks, costRates);
  let queries = 0;

  function estimateWith(gate: number, candidate: number, read: (estimate: NetEstimate) => void): void {
    const transaction = design.begin();
    if (candidate > 0) applyCandidate(design, gates[gate], candidates[gate][candidate]);
    read(local.estimateNet(net.driver));
    transaction.rollback();
    queries++;
  }

  for (let i = 0; i < rowCount; i++) {
    estimateWith(source, i, (estimate) => {
      arcDelayNs.push(estimate.delayNs.slice());
      reader.zero(estimate);
      reader.read(estimate, alone, i);
      for (const [gate, readings] of bySink) {
        const { length } = candidates[gate];
        for (let probe = 0; probe < alone.length; probe++) readings[probe][i * length] = alone[probe][i];
        for (let j = 1; j < length; j++) estimateWith(gate, j, (moved) => reader.read(moved, readings, i * length + j));
      }
    });
  }
  const entryNs = [RISE, FALL].map((edge) => Float64Array.from(arcDelayNs, (delayNs) => entryNsOf(net, edge, delayNs)));
  return { entryNs, arcDelayNs, alone, bySink, queries };
}

/** The tables of a net that no candidate changes. */
export function presentTables({ local }: Timer, net: WindowNet, probes: readonly Probe[]): NetTables {
  const later = (latestNs: number, { sink, edge, requiredNs }: Exit): number =>
    Math.max(latestNs, local.wireDelayNs(sink, edge) - requiredNs);
  return {
    entryNs: net.entryNs.map((timeNs) => Float64Array.of(timeNs)),
    arcDelayNs: [],
    alone: probes.map((probe) => Float64Array.of(probe.reduce(later, -Infinity))),
    bySink: new Map(),
    queries: 0,
  };
}

function entryNsOf({ entries, entryNs }: WindowNet, edge: number, arcDelayNs: Float64Array): number {
  const timesNs = entries
    .filter(({ slot }) => slot % 2 === edge)
    .map(({ slot, startNs }) => startNs + arcDelayNs[slot]);
  return timesNs.length > 0 ? Math.max(...timesNs) : entryNs[edge];
}

interface SinkTerm {
  readonly sink: PinId;
  readonly edge: number;
  readonly slewCost: number;
  readonly offsetNs: number;
}

/** Reads the probes off estimates of their net. */
class ProbeReader {
  private readonly terms: SinkTerm[][];
  private readonly charged: SinkTerm[];
  private readonly zeroNs = new Float64Array(2);

  constructor(
    timer: Timer,
    probes: readonly Probe[],
    sinks: readonly PinId[],
    private readonly costRates: CostRates,
  ) {
    this.charged = sinks
      .flatMap((sink) =>
        [RISE, FALL].map((edge) => ({ sink, edge, slewCost: costRates.slewPrice(sink, edge), offsetNs: 0 })),
      )
      .filter(({ slewCost }) => slewCost > 0);
    this.terms = probes.map((probe) =>
      probe.map(({ sink, edge, requiredNs }) => {
        const slewCost = delayPerSlew(timer, sink, edge);
        return { sink, edge, slewCost, offsetNs: -requiredNs - slewCost * timer.local.slewNs(sink, edge) };
      }),
    );
  }

  /** Delays count from this estimate's arrivals at the driver. */
  zero(estimate: NetEstimate): void {
    this.zeroNs.set(estimate.arrivalNs);
  }

  read(estimate: NetEstimate, readings: Readings, at: number): void {
    const { terms, zeroNs } = this;
    for (let probe = 0; probe < terms.length; probe++) {
      let latestNs = -Infinity;
      for (const { sink, edge, slewCost, offsetNs } of terms[probe]) {
        const gateNs = estimate.arrivalNs[edge] - zeroNs[edge];
        const wireNs = estimate.wireDelayNs(sink, edge) + slewCost * estimate.slewNs(sink, edge);
        latestNs = Math.max(latestNs, gateNs + wireNs + offsetNs);
      }
      readings[probe][at] = latestNs;
    }
    let costNs = this.costRates.wireNsPerFf * estimate.wireLoadFf;
    for (const { sink, edge, slewCost } of this.charged) costNs += slewCost * estimate.slewNs(sink, edge);
    readings[terms.length][at] = costNs;
  }
}
