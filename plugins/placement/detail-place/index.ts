import { definePlugin, defineTransform, type Static, type Stats, type TransformContext, Type } from "tauten";
import { SiteIndex } from "tauten/physical";
import type { Hypergraph } from "../common/hypergraph.ts";
import { Movables, movableCells } from "../common/movables.ts";
import { isTimingDriven, timingOptions, WireWeights } from "../common/wire-weights.ts";
import { Improver } from "./improver.ts";
import { Rows, rowOf } from "./rows.ts";

/** Without timing, a pass that saves less than this share of the wire is the last. */
const LEAST_SAVING = 0.001;
/** A pass visits the cells that moved in the last, the timing-critical ones, and this share of the others. */
const REVISITED_SHARE = 0.2;
const CELLS_PER_TURN = 1000;

const schema = Type.Object({
  passes: Type.Integer({ minimum: 1, default: 8, description: "The most passes over the cells." }),
  ...timingOptions(),
});

async function run(context: TransformContext, options: Static<typeof schema>): Promise<Stats> {
  const { design, judge, random } = context;
  const index = context.get(SiteIndex);
  const cells = movableCells(design).filter((instance) => rowOf(index, instance) !== undefined);
  const movables = new Movables(design, cells);
  const nodes = cells.map((_, i) => i + 1);
  let hasMoved: Uint8Array = new Uint8Array(cells.length + 1).fill(1);
  const stats = { tried: 0, kept: 0, passes: 0, stopped: "out of passes" };

  /** Returns the fall in the graph's cost. */
  async function pass(graph: Hypergraph): Promise<number> {
    const rows = new Rows(index, movables);
    const improver = new Improver(rows, graph, random);
    for (const [done, node] of random.shuffle(nodes).entries()) {
      if (
        done % CELLS_PER_TURN === 0 &&
        !(await context.proceed((stats.passes + done / nodes.length) / options.passes))
      ) {
        stats.stopped = "interrupted";
        break;
      }
      if (hasMoved[node] === 1 || improver.isTimingCritical(node) || random.fraction() < REVISITED_SHARE)
        improver.visit(node);
    }
    hasMoved = rows.hasMoved;
    const isMade = judge.propose(() => movables.visit((instance, node) => design.move(instance, rows.spotOf(node))));
    stats.passes++;
    stats.tried += improver.tried;
    stats.kept += isMade ? improver.kept : 0;
    return isMade ? improver.gain : 0;
  }

  let bestUm = design.wirelengthUm;
  const goesOn = (): boolean => stats.passes < options.passes && stats.stopped === "out of passes";
  if (!isTimingDriven(context, options)) {
    while (goesOn())
      if ((await pass(movables.wireGraph())) <= LEAST_SAVING * bestUm && goesOn()) stats.stopped = "converged";
    return stats;
  }
  const weights = new WireWeights(context, movables, options);
  const search = judge.beginSearch();
  let keptInBest = 0;
  while (goesOn()) {
    await pass(weights.update());
    // Once the clock is met, the objective may no longer tell passes apart, but their wire does.
    if (search.mark(design.wirelengthUm < bestUm)) [keptInBest, bestUm] = [stats.kept, design.wirelengthUm];
  }
  search.finish();
  return { ...stats, kept: keptInBest };
}

const detailPlace = defineTransform({
  name: "detail-place",
  summary: "Moves, swaps, reorders and flips cells in their rows, at Lagrangian prices.",
  needs: ["placement"],
  accept: "always",
  options: schema,
  run,
});

export default definePlugin({ name: "detail-place", transforms: [detailPlace] });
