import { type Design, type NetId, NONE, type PinId, RISE, type Timer, type TransformContext, Type } from "tauten";
import { IntList } from "tauten/base";
import { Prices } from "tauten/optimize";
import { distanceUm, pointOf, SteinerTree } from "tauten/physical";
import { type LocalTiming, NS_PER_OHM_FF } from "tauten/timing";
import { MultiplierSchedule } from "../../kit/multiplier-schedule.ts";
import { totalLambda } from "../../kit/pin-timing.ts";
import { Hypergraph } from "./hypergraph.ts";
import type { Movables } from "./movables.ts";

export interface TimingOptions {
  readonly timing: boolean;
  readonly wireWeight: number;
  readonly tnsWeight: number;
}

/** The schemas of `TimingOptions`. */
export function timingOptions() {
  return {
    timing: Type.Boolean({ default: true, description: "Whether to price delay too. If not, only wirelength counts." }),
    wireWeight: Type.Number({
      exclusiveMinimum: 0,
      default: 0.2,
      description: "The per cent of period that is worth giving up to save one per cent of wire.",
    }),
    tnsWeight: Type.Number({
      minimum: 0,
      default: 0.5,
      description: "The worth of the endpoints' mean negative slack, against 1 for the period.",
    }),
  };
}

export function isTimingDriven({ timer }: TransformContext, { timing }: TimingOptions): boolean {
  return timing && timer.worstSlackNs < Infinity;
}

/** The steps of the multipliers, as shares of the period. */
const FIRST_SCALE = 0.1;
const SCALE = 0.05;
/** A price below this, in microns of plain wire for each micron, is not worth an edge of its own. */
const LEAST_WEIGHT = 0.1;
/** Heavier edges would gain little, and make the placers' problems stiff. */
const MOST_WEIGHT = 100;
/**
 * The weight of a net's lateness, which counts from a margin above the worst slack. The margin is a share of the
 * period.
 */
const LATENESS = 0.1;
const FLOOR_MARGIN = 0.01;
const MOST_TREE_PINS = 1000;

/**
 * Turns the Lagrangian prices into a hypergraph whose weighted length changes as Σ λ·delay plus priced wire does.
 * Each net has an edge of weight 1. Its capacitance is priced on the parts of its Steiner tree, and its resistance on an
 * edge from the driver to each sink.
 */
export class WireWeights {
  private readonly design: Design;
  private readonly timer: Timer;
  private readonly local: LocalTiming;
  private readonly prices: Prices;
  private readonly tree = new SteinerTree();
  private readonly terminals = new IntList<PinId>();
  private readonly schedule: MultiplierSchedule;
  /** How much plain wire costs as much as a nanosecond. */
  private umPerNs = 0;
  private slackFloorNs = 0;

  constructor(
    context: TransformContext,
    private readonly movables: Movables,
    private readonly options: TimingOptions,
  ) {
    this.design = context.design;
    this.timer = context.timer;
    this.local = context.timer.local;
    this.prices = context.get(Prices);
    this.schedule = new MultiplierSchedule(this.prices, {
      firstScale: FIRST_SCALE,
      scale: SCALE,
      tnsWeight: options.tnsWeight,
    });
  }

  /** Times the design as it stands, moves the multipliers, and gives the graph at the new prices. */
  update(): Hypergraph {
    const { design, timer, options } = this;
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    this.schedule.update(periodNs);
    this.umPerNs = design.wirelengthUm / (options.wireWeight * periodNs);
    this.slackFloorNs = Math.min(timer.worstSlackNs + FLOOR_MARGIN * periodNs, 0);
    const graph = new Hypergraph();
    for (const net of design.nets()) this.addNet(graph, net);
    return graph;
  }

  private addNet(graph: Hypergraph, net: NetId): void {
    const { design, local, prices, movables, umPerNs } = this;
    const driver = design.driverOf(net);
    if (driver === NONE || !local.carriesData(driver)) {
      movables.addPinsOf(graph, net);
      graph.endEdge(1);
      return;
    }
    const pinCount = design.pinCountOf(net);
    const { ffPerUm, ohmPerUm } = design.wire;
    const weight = Math.min(umPerNs * prices.loadPrice(driver) * ffPerUm, MOST_WEIGHT);
    const nsPerUm = prices.delayNsPerFf(driver) * ffPerUm + NS_PER_OHM_FF * ohmPerUm * local.loadFf(driver, RISE);
    const roomUm = Math.max(local.slackNs(driver) - this.slackFloorNs, 0) / (nsPerUm + 1e-12);
    const hasParts = pinCount > 3 && pinCount <= MOST_TREE_PINS && weight >= LEAST_WEIGHT;
    if (hasParts) this.addTreeParts(graph, net, weight);
    movables.addPinsOf(graph, net);
    graph.endEdge(hasParts ? 1 : 1 + Math.max(weight, 0), roomUm, LATENESS * umPerNs * nsPerUm);
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
      if (pin !== driver) this.addPath(graph, driver, pin);
  }

  /** Elmore delay grows as the square of a bare wire's length, and linearly if the load is that of the pins. */
  private addPath(graph: Hypergraph, driver: PinId, sink: PinId): void {
    const { design, local, prices, movables } = this;
    const lengthUm = distanceUm(pointOf(design, sink), pointOf(design, driver));
    const growth = 1 + local.wireLoadFf(driver) / local.loadFf(driver, RISE);

    const weight = (this.umPerNs * totalLambda(prices, sink) * growth * local.elmoreNs(sink)) / lengthUm;
    if (!(lengthUm > 0 && weight >= LEAST_WEIGHT)) return;
    movables.addPin(graph, driver);
    movables.addPin(graph, sink);
    graph.endEdge(Math.min(weight, MOST_WEIGHT));
  }

  /** Cuts the net's tree at its pins. Most parts have two or three, and then their half-perimeter is their length. */
  private addTreeParts(graph: Hypergraph, net: NetId, weight: number): void {
    const { design, tree, terminals, movables } = this;
    const driver = design.driverOf(net);
    tree.clear();
    terminals.clear();
    for (const pin of [driver, ...design.pinsOn(net).filter((other) => other !== driver)]) {
      if (Number.isNaN(design.pinXUm(pin))) continue;
      tree.addTerminal(design.pinXUm(pin), design.pinYUm(pin));
      terminals.push(pin);
    }
    if (terminals.length < 2) return;
    tree.build();
    // A part is known by its topmost node below a pin.
    const parts = new Map<number, number[]>();
    for (let terminal = 1; terminal < terminals.length; terminal++) {
      let top = terminal;
      while (tree.parent[top] >= terminals.length) top = tree.parent[top];
      parts.set(top, [...(parts.get(top) ?? [tree.parent[top]]), terminal]);
    }
    for (const part of parts.values()) {
      for (const terminal of part) movables.addPin(graph, terminals.get(terminal));
      graph.endEdge(weight);
    }
  }
}
