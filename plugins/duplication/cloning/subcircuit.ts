/** §2.2: a gate with its fanins and sinks, found by looking through repeaters. It is all read before any edit. */
import { type Design, Limits, type PinId, type Services, Timer } from "tauten";
import { type RepeaterTree, rootOf, treeAt } from "tauten/design";
import { pointOf } from "tauten/physical";
import {
  type LinearDriver,
  type LocalTiming,
  meanArrivalNs,
  modelDriver,
  type RepeaterLibrary,
  type TreeSink,
  treeSinksOf,
} from "tauten/timing";
import { bareTreeAt, timedInputs } from "../common/surroundings.ts";
import type { Subcircuit } from "./partition.ts";

/** The paper leaves nets of high fanout to buffering. A larger tree is neither cloned nor looked through. */
export const MAX_LEAVES = 32;

/** A tree with all that planning it afresh takes. */
export interface TimedTree extends RepeaterTree {
  readonly driver: LinearDriver;
  readonly sinks: readonly TreeSink[];
}

/** The tree that feeds an input, if it may be ripped up. */
function faninTreeAt(design: Design, local: LocalTiming, input: PinId): RepeaterTree | undefined {
  const tree = treeAt(design, rootOf(design, local.driverOf(input)));
  return tree !== undefined && tree.leaves.length <= MAX_LEAVES && tree.leaves.includes(input) ? tree : undefined;
}

export class GateSite {
  readonly circuit: Subcircuit;
  readonly inputs: readonly PinId[];
  /** By input: the tree that feeds it, or else its bare net. */
  readonly fanins: readonly RepeaterTree[];
  private readonly rebuildable: ReadonlyMap<PinId, RepeaterTree>;

  constructor(
    private readonly services: Services,
    readonly tree: RepeaterTree,
    nsPerUm: number,
  ) {
    const timer = services.get(Timer);
    const { design, local } = timer;
    const requiredNs = (pin: PinId): number => meanArrivalNs(local, pin) + Math.min(local.slackNs(pin), timer.periodNs);
    this.inputs = timedInputs(timer, design.instanceOf(tree.root));
    const trees = this.inputs.map((pin) => faninTreeAt(design, local, pin));
    this.rebuildable = new Map(trees.flatMap((fanin) => (fanin === undefined ? [] : [[fanin.root, fanin]])));
    this.fanins = trees.map((fanin, index) => fanin ?? bareTreeAt(design, local.driverOf(this.inputs[index])));
    this.circuit = {
      nsPerUm,
      gate: pointOf(design, tree.root),
      fanins: this.fanins.map(({ root }, index) => ({
        ...pointOf(design, root),
        arrivalNs: meanArrivalNs(local, root) + requiredNs(tree.root) - requiredNs(this.inputs[index]),
      })),
      sinks: tree.leaves.map((leaf) => ({ ...pointOf(design, leaf), requiredNs: requiredNs(leaf) })),
    };
  }

  /** The gate's own tree, and the distinct trees at its inputs that may be ripped up. */
  timeTrees(library: RepeaterLibrary): { output: TimedTree; inputs: TimedTree[] } {
    const { design, local } = this.services.get(Timer);
    const timed = (tree: RepeaterTree): TimedTree => ({
      ...tree,
      driver: modelDriver(tree.root, local, this.services.get(Limits)),
      sinks: treeSinksOf(tree, design, local, library),
    });
    return { output: timed(this.tree), inputs: [...this.rebuildable.values()].map(timed) };
  }
}
