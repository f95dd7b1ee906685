import {
  definePlugin,
  defineTransform,
  InputError,
  type Static,
  type Stats,
  type TransformContext,
  Type,
} from "tauten";
import { UNPLACED } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { ElectrostaticPlacer, type PlacementProblem } from "../common/electrostatic-placer.ts";
import { freeSpace, outlineAreaUm2, usualDensity, utilizationOf } from "../common/free-space.ts";
import { Movables, movableCells, whatIf } from "../common/movables.ts";
import { isTimingDriven, timingOptions, WireWeights } from "../common/wire-weights.ts";
import { legalize, legalizeWithin } from "./legalize.ts";

/** Timing means little until the cells have spread this far. */
const TIMED_OVERFLOW = 0.6;
const STEPS_PER_TIMING = 8;
/** The share of a limit on displacement that is not kept back for the legaliser. */
const REACH_SHARE = 0.7;

const schema = Type.Object({
  from: Type.Enum(["scratch", "placement"], {
    default: "scratch",
    description: "Whether to forget where the cells are, or to start from there.",
  }),
  maxMoveUm: Type.Optional(
    Type.Number({
      minimum: 0,
      description: "How far a cell may move, in x and y together. It implies from: placement.",
    }),
  ),
  density: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      maximum: 1,
      description: "How full any region may be. By default 0.3 + 0.7 × the utilisation, and at least 0.65.",
    }),
  ),
  overflow: Type.Number({
    exclusiveMinimum: 0,
    maximum: 1,
    default: 0.1,
    description: "The share of the cells' area that may exceed the density when they are legalised.",
  }),
  ...timingOptions(),
});
type Options = Static<typeof schema>;

async function run(context: TransformContext, options: Options): Promise<Stats> {
  const { design, judge } = context;
  const resumes = options.from === "placement" || options.maxMoveUm !== undefined;
  requirePositions(context, resumes);
  const cells = movableCells(design);
  if (outlineAreaUm2(design, cells) === 0) return { tried: 0, kept: 0, stopped: "no cell may move" };
  const movables = new Movables(design, cells);
  const free = freeSpace(context.get(SiteIndex), cells);
  const utilization = utilizationOf(design, cells, free);
  const space = { free, density: Math.max(options.density ?? usualDensity(utilization), utilization) };
  if (!resumes) {
    movables.moveToOrigin();
    return place(context, movables, space, options);
  }

  legalize(context, movables, movables.centresUm());
  const home = { centresUm: movables.centresUm(), reachUm: REACH_SHARE * (options.maxMoveUm ?? Infinity) };
  const firstUm = design.wirelengthUm;
  const search = isTimingDriven(context, options) ? judge.beginSearch() : undefined;
  const transaction = design.begin();
  const stats = await place(context, movables, { ...space, home }, options);
  const isShorter = design.wirelengthUm < firstUm;
  if (search !== undefined || isShorter) transaction.commit();
  else transaction.rollback();
  const isBetter = search?.mark(isShorter) ?? isShorter;
  search?.finish();
  return isBetter ? stats : { ...stats, kept: 0, stopped: "the old placement was better" };
}

async function place(
  context: TransformContext,
  movables: Movables,
  space: Omit<PlacementProblem, "sizesUm" | "graph">,
  options: Options,
): Promise<Stats> {
  const { sizesUm, instances } = movables;
  const placer = new ElectrostaticPlacer({ ...space, sizesUm, graph: movables.wireGraph() }, context.random);
  // Cells with a limit on displacement may be unable to spread further than they already had.
  const overflow = Math.max(options.overflow, options.maxMoveUm === undefined ? 0 : placer.firstOverflow);
  const weights = isTimingDriven(context, options) ? new WireWeights(context, movables, options) : undefined;
  const isFinished = await spread(context, placer, overflow, movables, weights);
  if (options.maxMoveUm === undefined) legalize(context, movables, placer.centresUm);
  else legalizeWithin(context, movables, placer.centresUm, options.maxMoveUm);
  return {
    tried: instances.length - 1,
    kept: instances.length - 1,
    steps: placer.steps,
    density: space.density,
    overflow: placer.overflow,
    stopped: !isFinished ? "interrupted" : placer.overflow <= overflow ? "spread" : "cannot spread further",
  };
}

function requirePositions({ design }: TransformContext, ofCellsToo: boolean): void {
  const unplaced = design.instances().filter((instance) => design.statusOf(instance) === UNPLACED);
  const macro = unplaced.find((instance) => design.cellOf(instance).isMacro);
  if (macro !== undefined)
    throw new InputError(
      `The macro "${design.instanceName(macro)}" has no position. Run floorplan before global-place.`,
    );
  if (ofCellsToo && unplaced.length > 0) {
    throw new InputError(
      `global-place is to start from the placement, but "${design.instanceName(unplaced[0])}" has no position. Leave out from and maxMoveUm.`,
    );
  }
}

/** Steps the placer down to an overflow, with new prices every few steps. False if it was interrupted. */
async function spread(
  context: TransformContext,
  placer: ElectrostaticPlacer,
  overflow: number,
  movables: Movables,
  weights: WireWeights | undefined,
): Promise<boolean> {
  while (!placer.hasSpreadTo(overflow)) {
    if (!(await context.proceed(placer.progress))) return false;
    if (weights !== undefined && placer.overflow < TIMED_OVERFLOW && placer.steps % STEPS_PER_TIMING === 0) {
      const graph = whatIf(context.design, () => {
        movables.moveTo(placer.centresUm);
        context.timer.invalidate();
        return weights.update();
      });
      placer.reconnect(graph);
    }
    placer.step();
  }
  return true;
}

const globalPlace = defineTransform({
  name: "global-place",
  summary: "Places the cells legally, by electrostatic density and Nesterov's method, at Lagrangian prices.",
  needs: ["outlines", "floorplan"],
  provides: ["placement"],
  accept: "always",
  options: schema,
  run,
});

export default definePlugin({ name: "global-place", transforms: [globalPlace] });
