/** One iteration of Figure 2: from some critical paths to an edit for each of their super-cells. */

import { Limits, type PinId, RISE, type TransformContext } from "tauten";
import type { Edit } from "tauten/optimize";
import { Trial } from "tauten/optimize";
import { centreOf, pointOf, SiteIndex } from "tauten/physical";
import { meanArrivalNs, modelDriver, NS_PER_OHM_FF, type TimingPath } from "tauten/timing";
import { faninsOf, meanLoadFf } from "../../kit/pin-timing.ts";
import { slewPenaltyNs } from "../../kit/slew-penalty.ts";
import { Builder } from "../common/builder.ts";
import { Gates } from "../common/gates.ts";
import { editOf } from "../common/replace.ts";
import { buildWindow, freedBy, rootOf, type Source } from "../common/window.ts";
import { budgetsOf } from "./budgets.ts";
import { CurveMapper, type CurvePoint, gatesOf, type Solution, type WindowPort } from "./curves.ts";
import { type Choice, Selection, type SuperCellModel } from "./selection.ts";
import { assignSlots, freeSlots } from "./slots.ts";
import { type SuperCell, superCellsOf } from "./super-cells.ts";

export interface RemapOptions {
  readonly levels: number;
  readonly alpha: number;
  readonly beta: number;
  readonly gamma: number;
}

const MAX_POINTS = 9;
/** In inputs of the smallest inverter: the largest load for which curves keep a point, and the least of a long wire. */
const [HEAVY_LOAD, LONG_WIRE] = [40, 3];
/** In rows: how far a super-cell may move whatever its slack, and how far around it free slots are sought. */
const [MAX_RADIUS_ROWS, SLOT_ROWS] = [20, 3];

/** A super-cell with its solutions. It has none if it must stay as it is. */
interface Cluster {
  readonly cell: SuperCell;
  readonly freed: ReadonlySet<PinId>;
  readonly sources: readonly Source[];
  readonly solutions: readonly Solution[];
  readonly radiusUm: number;
}

export class Remapper {
  private readonly gates: Gates;
  private readonly mapper: CurveMapper;
  private readonly trial: Trial;

  constructor(
    private readonly context: TransformContext,
    private readonly options: RemapOptions,
  ) {
    const { ffPerUm, ohmPerUm } = context.design.wire;
    this.gates = new Gates(context);
    this.trial = context.get(Trial);
    this.mapper = new CurveMapper({
      matches: this.gates.matches,
      repeaters: this.gates.families.filter(({ cell }) => cell.repeater !== undefined),
      wire: { ffPerUm: options.beta * ffPerUm, ohmPerUm: options.beta * ohmPerUm },
      maxPoints: MAX_POINTS,
      loadFf: HEAVY_LOAD * this.gates.unitFf,
    });
  }

  /** From the outputs back, so that no edit takes away a driver that a later one names. */
  editsFor(paths: readonly TimingPath[]): Edit[] {
    const { timer, design } = this.context;
    timer.update();
    const budgetNs = budgetsOf(timer, (driver) => this.nsPerFf(driver));
    const cells = superCellsOf(timer, paths, this.options.levels, LONG_WIRE * this.gates.unitFf);
    if (cells.length === 0) return [];
    const clusters = cells.map((cell) => this.clusterOf(cell, budgetNs));
    const selection = new Selection(
      clusters.map((cluster) => this.modelOf(cluster, clusters, paths)),
      design.wire,
    );
    const choices = selection.refine(selection.solve());
    return clusters
      .flatMap((cluster, index) => (cluster.solutions.length > 0 ? this.editOf(cluster, choices[index]) : []))
      .reverse();
  }

  private nsPerFf(driver: PinId): number {
    return modelDriver(driver, this.context.timer.local, this.context.get(Limits)).nsPerFf;
  }

  private clusterOf(cell: SuperCell, budgetNs: (driver: PinId) => number): Cluster {
    if (!cell.isFree) return { cell, freed: new Set(), sources: [], solutions: [], radiusUm: 0 };
    const { timer, design } = this.context;
    const { local } = timer;
    const { delayPerSlew, nominalSlewNs } = this.gates.repeaters;
    const { criticalInputs, leaves, inner } = cell;
    const freed = freedBy(timer, cell);
    const builder = new Builder();
    const inputs = leaves.map((leaf) => builder.addInput(-local.slackNs(leaf) / this.gates.repeaters.stageDelayNs));
    const literals = buildWindow(timer, cell, this.gates.forms, builder, inputs);
    // A gate with a side output stays, and the new logic may use it or do without it.
    const drivers = [...new Set([...criticalInputs, ...leaves, ...inner.filter((driver) => !freed.has(driver))])];
    const removedFf = drivers.map((driver) => this.loadFrom(driver, freed));
    const ports = drivers.map((driver, index): WindowPort => {
      const nsPerFf = this.nsPerFf(driver);
      const unloadingNs = index < criticalInputs.length ? 0 : nsPerFf * removedFf[index];
      const timeNs =
        meanArrivalNs(local, driver) + slewPenaltyNs(local, driver, nominalSlewNs, delayPerSlew) - unloadingNs;
      return { literal: literals.get(driver) as number, timeNs: Math.max(timeNs, 0), nsPerFf };
    });
    const root = literals.get(rootOf(cell)) as number;
    const curve = this.mapper.curveOf({ aig: builder.aig, root, ports, criticalCount: criticalInputs.length });

    /** Δ_s: the length of wire that the tightest side port can still afford. Negative if one is late already. */
    const radiusOf = (solution: Solution): number => {
      const addedFf = removedFf.map((loadFf) => -loadFf);
      for (const { cell: gate, inputs: signals } of gatesOf(solution, ports.length))
        for (const [pin, signal] of signals.entries())
          if (signal < ports.length) addedFf[signal] += gate.pins[pin].capacitanceFf;
      const radiiUm = drivers.map((driver, index) => {
        if (index < criticalInputs.length) return Infinity;
        const { timeNs, nsPerFf } = ports[index];
        const spareNs = budgetNs(driver) + (this.options.alpha - 1) * timeNs - nsPerFf * addedFf[index];
        return (
          spareNs /
          (nsPerFf * design.wire.ffPerUm + design.wire.ohmPerUm * NS_PER_OHM_FF * local.loadFf(driver, RISE) + 1e-12)
        );
      });
      return Math.min(MAX_RADIUS_ROWS * design.cellOf(design.instanceOf(rootOf(cell))).heightUm, ...radiiUm);
    };
    const solutions = curve.filter((solution) => radiusOf(solution) >= 0);
    const radiusUm = solutions.length > 0 ? Math.min(...solutions.map(radiusOf)) : 0;
    return { cell, freed, sources: drivers.map((driver) => ({ driver, literal: -1 })), solutions, radiusUm };
  }

  /** What the gates of some drivers take from another. */
  private loadFrom(source: PinId, drivers: Iterable<PinId>): number {
    const { timer, design } = this.context;
    let loadFf = 0;
    for (const driver of drivers)
      for (const [input, fanin] of faninsOf(timer, driver).entries())
        if (fanin === source) loadFf += design.cellOf(design.instanceOf(driver)).pins[input].capacitanceFf;
    return loadFf;
  }

  private modelOf(
    { cell, solutions, radiusUm }: Cluster,
    all: readonly Cluster[],
    paths: readonly TimingPath[],
  ): SuperCellModel {
    const { timer, design } = this.context;
    const { local } = timer;
    const root = rootOf(cell);
    const replaced = all
      .filter((other) => other.solutions.length > 0 && other.cell.criticalInputs.includes(root))
      .flatMap(({ freed }) => Array.from(freed, (driver) => design.instanceOf(driver)));
    const sinks = design.sinksOf(design.netOf(root)).filter((sink) => !replaced.includes(design.instanceOf(sink)));
    const [nsPerFf, arrivalNs] = [this.nsPerFf(root), meanArrivalNs(local, root)];
    const startNs = arrivalNs - nsPerFf * meanLoadFf(local, root);
    const present: CurvePoint = {
      nsPerFf,
      loadsFf: cell.criticalInputs.map(() => 0),
      delaysNs: cell.criticalInputs.map((input) => startNs - meanArrivalNs(local, input)),
    };
    const ending = paths.filter(({ points }) => local.driverOf(points[points.length - 1].pin) === root);
    return {
      curve: solutions.length > 0 ? solutions : [present],
      inputs: cell.criticalInputs.map((input) => all.findIndex((other) => rootOf(other.cell) === input)),
      startNs,
      endNs: Math.max(...ending.map(({ slackNs }) => timer.clockPeriodNs - slackNs - arrivalNs)),
      home: solutions.length > 0 ? centreOf(design, design.instanceOf(root)) : pointOf(design, root),
      radiusUm,
      sinks: sinks.map((sink) => pointOf(design, sink)).filter(({ xUm }) => !Number.isNaN(xUm)),
      sinksFf: sinks.reduce((sum, sink) => sum + local.pinLoadFf(sink), 0),
    };
  }

  private editOf({ cell: window, freed, sources, solutions }: Cluster, { solution, at }: Choice): Edit {
    const { design } = this.context;
    const gates = gatesOf(solutions[solution], sources.length);
    const widthsUm = gates.map(({ cell }) => cell.widthUm);
    const old = design.instanceOf(rootOf(window));
    const name = design.instanceName(old);
    const vacated = Array.from(freed, (driver) => design.instanceOf(driver));
    return () => {
      // A later super-cell's new logic may have had no use for this one.
      if (!design.hasInstance(old) || design.instanceName(old) !== name) return false;
      const slots = [
        ...vacated.map((gate) => ({ ...centreOf(design, gate), widthUm: design.cellOf(gate).widthUm })),
        ...freeSlots(this.context.get(SiteIndex), at, SLOT_ROWS * gates[0].cell.heightUm, Math.max(...widthsUm)),
      ];
      const points = assignSlots(widthsUm, slots, at, this.options.gamma);
      return this.trial.apply(editOf(this.context.design, { window, sources, gates, points }, [])) !== undefined;
    };
  }
}
