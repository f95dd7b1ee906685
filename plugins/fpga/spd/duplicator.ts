/** The paper's duplication loop (§3.2): straightens critical paths from their ends back, one LUT at a time. */
import { NONE } from "tauten";
import { partitionFanouts } from "../common/copies.ts";
import { type Layout, LUT } from "../common/layout.ts";
import { distanceTo } from "../common/region.ts";
import { legalize, type RippleRules, twinOn } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import { criticalityOf } from "../common/weights.ts";
import { feasibleRegion } from "./feasible-region.ts";

export interface DuplicationRules {
  /** A pin is near-critical within this share of the period. */
  readonly epsilon: number;
  readonly maxCopies: number;
  /** β and γ, where α is 1 and slack is in the delay of one tile of wire. */
  readonly overflowCost: number;
  readonly bendCost: number;
}

/** For each duplication that is allowed, so many may be tried. */
const TRIES_PER_DUPLICATION = 4;
const CRITICALITY_EXPONENT = 8;
const RIPPLE_LOOKAHEAD = 1;

export class Duplicator {
  tried = 0;
  kept = 0;
  private readonly layout: Layout;
  private readonly ripple: RippleRules = {
    gainOf: (node, tile) => this.rippleGain(node, tile),
    merges: false,
    lookahead: RIPPLE_LOOKAHEAD,
  };

  constructor(
    private readonly timing: Timing,
    private readonly rules: DuplicationRules,
  ) {
    this.layout = timing.layout;
  }

  /** Duplicates or moves at most `limit` LUTs. The period does not rise. */
  run(limit: number): void {
    const { timing, layout } = this;
    timing.update();
    const [lastKept, lastTried] = [this.kept + limit, this.tried + TRIES_PER_DUPLICATION * limit];
    const queued = new Set<number>();
    let pins: number[] = [];
    const enqueue = (node: number): void => {
      const added = layout.inputsOf(node).filter((edge) => this.isCritical(edge) && !queued.has(edge));
      for (const edge of added) queued.add(edge);
      pins.push(...added);
    };
    for (const end of timing.ends) enqueue(end);
    while (this.kept < lastKept && this.tried < lastTried) {
      // Any edit changes the slacks, so a heap would have to be rebuilt each time.
      pins = pins.filter((edge) => this.isCritical(edge));
      if (pins.length === 0) return;
      const pin = pins.reduce((first, edge) => (this.precedes(edge, first) ? edge : first));
      pins.splice(pins.indexOf(pin), 1);
      if (layout.traitsOf(layout.source[pin]).isCopyable) this.speedUp(pin);
      if (this.isCritical(pin)) enqueue(layout.source[pin]);
    }
  }

  /** The best tile for the pin's driver, which may be its own. */
  destinationFor(pin: number): number {
    const { layout, timing, rules } = this;
    const [node, sink] = [layout.source[pin], layout.nodeOf(pin)];
    const regionOf = (inputs: readonly number[]) =>
      feasibleRegion(
        inputs.map((input) => layout.spotOf(input)),
        layout.spotOf(node),
        layout.spotOf(sink),
      );
    const region = regionOf(this.criticalInputsOf(node));
    const superRegion = regionOf(this.startsOf(node));
    const beforeNs = timing.viaNs(node, pin);
    let best = { tile: layout.tileOf(node), cost: 0, distance: layout.distance(node, sink) };
    for (let y = region.bottom; y <= region.top; y++) {
      for (let x = region.left; x <= region.right; x++) {
        const tile = y * layout.width + x;
        if (layout.elementRoom[tile] === 0 || tile === layout.tileOf(node)) continue;
        const [dx, dy] = [layout.x[sink] - x, layout.y[sink] - y];
        const afterNs = timing.readyAtNs(node, x, y) + layout.stageNs(LUT, layout.kind[sink], dx, dy);
        const cost =
          (afterNs - beforeNs) / layout.tileNs +
          rules.overflowCost * layout.excessOf(tile, node) +
          rules.bendCost * distanceTo(superRegion, x, y);
        const distance = Math.abs(dx) + Math.abs(dy);
        if (cost < best.cost + (distance < best.distance ? TIE_NS : -TIE_NS)) best = { tile, cost, distance };
      }
    }
    return best.tile;
  }

  private speedUp(pin: number): void {
    const { layout, timing, rules } = this;
    const node = layout.source[pin];
    const tile = this.destinationFor(pin);
    if (tile === layout.tileOf(node)) return;
    this.tried++;
    const [saved, periodNs, pathNs] = [layout.save(), timing.periodNs, timing.throughNs(pin)];
    const mayCopy = layout.copiesLeft > 0 && layout.copiesOf(node).length < rules.maxCopies;
    const clone = twinOn(layout, node, tile) ?? (mayCopy ? layout.copy(node, tile) : node);
    layout.move(clone, tile);
    layout.rewire(pin, clone);
    timing.arrivalNs[clone] = timing.readyAtNs(clone, layout.x[clone], layout.y[clone]);
    partitionFanouts(timing, clone);
    timing.update();
    const isLegal = legalize(layout, this.ripple);
    if (isLegal && timing.update() <= periodNs + TIE_NS && !(timing.throughNs(pin) > pathNs + TIE_NS)) this.kept++;
    else {
      layout.restore(saved);
      timing.update();
    }
  }

  /** The fall in the criticality-weighted length of the node's connections. */
  private rippleGain(node: number, tile: number): number {
    const { layout, timing } = this;
    const [toX, toY] = [tile % layout.width, Math.floor(tile / layout.width)];
    const gainOn = (edge: number, other: number): number =>
      other === node
        ? 0
        : criticalityOf(timing, edge) ** CRITICALITY_EXPONENT *
          (layout.distance(node, other) - Math.abs(layout.x[other] - toX) - Math.abs(layout.y[other] - toY));
    let gain = 0;
    for (const edge of layout.inputsOf(node)) gain += gainOn(edge, layout.source[edge]);
    for (let edge = layout.firstSink[node]; edge !== NONE; edge = layout.nextSink[edge])
      gain += gainOn(edge, layout.nodeOf(edge));
    return gain;
  }

  /** Whether the edge is still there, comes from a LUT, and is near-critical. */
  private isCritical(edge: number): boolean {
    const { layout, timing } = this;
    return (
      edge % layout.lutSize < layout.inputCount[layout.nodeOf(edge)] &&
      layout.kind[layout.source[edge]] === LUT &&
      timing.throughNs(edge) >= (1 - this.rules.epsilon) * timing.periodNs - TIE_NS
    );
  }

  /** By slack, and then by the driver's deviation. */
  private precedes(pin: number, other: number): boolean {
    const longerNs = this.timing.throughNs(pin) - this.timing.throughNs(other);
    return Math.abs(longerNs) > TIE_NS ? longerNs > 0 : this.deviationOf(pin) > this.deviationOf(other);
  }

  private deviationOf(pin: number): number {
    const { layout } = this;
    const [node, sink] = [layout.source[pin], layout.nodeOf(pin)];
    const detours = this.criticalInputsOf(node).map(
      (input) => layout.distance(input, node) + layout.distance(node, sink) - layout.distance(input, sink),
    );
    return Math.max(...detours);
  }

  /** The nodes that feed a LUT's latest inputs. */
  private criticalInputsOf(node: number): number[] {
    const { layout, timing } = this;
    const lateNs = timing.arrivalNs[node] - this.rules.epsilon * timing.periodNs - TIE_NS;
    return layout
      .inputsOf(node)
      .filter((edge) => timing.arrivalNs[layout.source[edge]] + timing.edgeNs[edge] >= lateNs)
      .map((edge) => layout.source[edge]);
  }

  /** Where the paths of a LUT's critical cone start. */
  private startsOf(node: number): number[] {
    const cone = new Set([node]);
    for (const member of cone)
      if (this.layout.kind[member] === LUT) for (const input of this.criticalInputsOf(member)) cone.add(input);
    return [...cone].filter((member) => this.layout.kind[member] !== LUT);
  }
}
