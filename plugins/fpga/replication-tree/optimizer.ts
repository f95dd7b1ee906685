/** The paper's loop (§IV and §V): take the slowest sink's tree, embed it, unify its copies, and legalise. */

import type { Stats, TransformContext } from "tauten";
import type { Random } from "tauten/base";
import { maxOf } from "../../kit/numbers.ts";
import { removeRedundancy } from "../common/copies.ts";
import { type Layout, REGISTER } from "../common/layout.ts";
import { NetBoxes } from "../common/net-boxes.ts";
import { legalize } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import { weighByPaths } from "../common/weights.ts";
import { Embedder, type Embedding } from "./embedding.ts";
import { gatesOf } from "./gates.ts";
import { straightPeriodNs } from "./lower-bound.ts";
import type { Options } from "./options.ts";
import { rippleRules } from "./ripple-cost.ts";
import { replicate, slowestPathsTree, type Tree } from "./tree.ts";

/** With each failure at a sink, ε grows by this share of the period. After so many steps it starts again from 0. */
const EPSILON_STEP = 0.02;
const EPSILON_STEPS = 5;
const MAX_TREE_SIZE = 24;
/** Each failure also lowers a sink's priority by this share of the period, so that the next slowest are tried too. */
const FAILURE_PENALTY = 0.002;
/** A path is harmless if it is this share of the period shorter than the tree's. */
const HARMLESS_MARGIN = 0.02;
/** If an embedding does not survive legalisation, cheaper ones are tried, up to this many in all. */
const MAX_TRIES = 3;
/** Edits are judged by a soft maximum of all paths, in which one that is 1 / SHARPNESS shorter counts e times less. */
const SHARPNESS = 100;
/** In shares of the period: the least gain that is progress, and the most loss for which a flip-flop may move. */
const LEAST_GAIN = 1e-5;
const RELOCATION_LOSS = 0.002;

export class Optimizer {
  private readonly layout: Layout;
  private readonly embedder: Embedder;
  private readonly firstPeriodNs: number;
  private readonly scratch: Float64Array;
  /** By sink: how many of its trees have gained nothing since one did. */
  private readonly failures: Int32Array;
  private softPeriodNs: number;
  private boundNs: number;

  constructor(
    private readonly timing: Timing,
    private readonly random: Random,
    private readonly options: Options,
  ) {
    this.layout = timing.layout;
    this.embedder = new Embedder(options.lex);
    this.firstPeriodNs = timing.periodNs;
    this.scratch = new Float64Array(timing.edgeNs.length);
    this.failures = new Int32Array(timing.layout.nodeLimit);
    this.softPeriodNs = this.measureSoftPeriod();
    this.boundNs = straightPeriodNs(timing);
  }

  /** Leaves the layout at the shortest period that it met within the limit on wire. */
  async run(proceed: TransformContext["proceed"], mostWire = Infinity): Promise<Stats> {
    const { timing, layout, options } = this;
    let best = { state: layout.save(), periodNs: timing.periodNs, tried: 0 };
    let [tried, kept] = [0, 0];
    const hasWork = (): boolean => tried < options.iterations && tried - best.tried < options.patience;
    while (timing.periodNs > 0 && hasWork() && (await proceed(tried / options.iterations))) {
      tried++;
      if (this.improveSlowestSink()) kept++;
      if (timing.periodNs < best.periodNs - TIE_NS && new NetBoxes(layout).wirelength <= mostWire)
        best = { state: layout.save(), periodNs: timing.periodNs, tried };
    }
    layout.restore(best.state);
    timing.update();
    return { tried, kept, stopped: tried === options.iterations ? "out of iterations" : "no more gain" };
  }

  private improveSlowestSink(): boolean {
    const { timing, layout, failures, options } = this;
    const { periodNs } = timing;
    const priorityNs = timing.ends.map((end) => timing.intoNs(end) - failures[end] * FAILURE_PENALTY * periodNs);
    const sink = timing.ends[priorityNs.indexOf(maxOf(priorityNs))];
    const failureCount = failures[sink];
    const tree = slowestPathsTree(
      timing,
      sink,
      (failureCount % EPSILON_STEPS) * EPSILON_STEP * periodNs,
      MAX_TREE_SIZE,
    );
    const movesSink = failureCount % 2 === 1 && layout.kind[sink] === REGISTER && !layout.traitsOf(sink).isFixed;
    const pathNs = timing.intoNs(sink);
    const harmlessNs = options.unify === "harmless" ? pathNs - HARMLESS_MARGIN * periodNs : -Infinity;
    // The same costs would give the same embedding again.
    const noise = (): number => (failureCount > 0 ? this.random.below(3) : 0);
    const front = this.embedder.embed(gatesOf(timing, tree, { ...options, movesSink, harmlessNs, noise }));
    const goalNs = Math.max(pathNs - options.step * periodNs, movesSink ? 0 : this.boundNs) - timing.afterNs(sink);
    const beforeNs = this.softPeriodNs;
    const lossNs = movesSink ? RELOCATION_LOSS * periodNs : 0;
    let index = cheapestWithin(front, goalNs);
    for (let tries = 0; tries < MAX_TRIES && index >= 0; tries++, index = index === 0 ? -1 : index >> 1)
      if (isInPlace(layout, tree, front[index]) || this.attempt(tree, front[index], harmlessNs, lossNs)) break;
    if (movesSink && this.softPeriodNs !== beforeNs) this.boundNs = straightPeriodNs(timing);
    const hasGained = this.softPeriodNs < beforeNs - LEAST_GAIN * periodNs;
    failures[sink] = hasGained ? 0 : failureCount + 1;
    return hasGained;
  }

  /** Keeps an embedding if it can be made legal, and then loses less than `lossNs`. */
  private attempt(tree: Tree, { tiles }: Embedding, harmlessNs: number, lossNs: number): boolean {
    const { timing, layout } = this;
    const saved = layout.save();
    const classes = new Set(tree.nodes.map((node) => layout.classOf[node]));
    replicate(timing, tree, tiles);
    timing.update();
    if (harmlessNs > -Infinity && removeRedundancy(timing, harmlessNs, layout.copiesLeft > 0 ? classes : undefined))
      timing.update();
    if (layout.copiesLeft >= 0 && legalize(layout, rippleRules(timing))) {
      timing.update();
      const softPeriodNs = this.measureSoftPeriod();
      if (softPeriodNs < this.softPeriodNs + lossNs) {
        this.softPeriodNs = softPeriodNs;
        return true;
      }
    }
    layout.restore(saved);
    timing.update();
    return false;
  }

  private measureSoftPeriod(): number {
    return weighByPaths(this.timing, SHARPNESS, this.scratch, this.firstPeriodNs);
  }
}

/** The index of the cheapest embedding that is fast enough, or else of the fastest. */
export function cheapestWithin(front: readonly Embedding[], goalNs: number): number {
  const index = front.findIndex(({ arrivalsNs }) => arrivalsNs[0] <= goalNs + TIE_NS);
  return index < 0 ? front.length - 1 : index;
}

function isInPlace(layout: Layout, { nodes }: Tree, { tiles }: Embedding): boolean {
  return tiles.every(({ x, y }, gate) => x === layout.x[nodes[gate]] && y === layout.y[nodes[gate]]);
}
