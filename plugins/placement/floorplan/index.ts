import { definePlugin, defineTransform, InputError, type InstanceId, type Stats, type TransformContext } from "tauten";
import type { Floorplan, Transaction } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { ElectrostaticPlacer } from "../common/electrostatic-placer.ts";
import { freeSpace, outlineAreaUm2, usualDensity, utilizationOf } from "../common/free-space.ts";
import { Movables, movableCells, whatIf } from "../common/movables.ts";
import { type Options, schema } from "./options.ts";
import { Planner } from "./planner.ts";
import { assignSlots } from "./ports.ts";

/** At this overflow, a placement already shows which part of the logic goes where. */
const COARSE_OVERFLOW = 0.3;
/** One coarse placement finds the macros' target positions, two try their packings, and one places the ports. */
const STAGES = 4;

async function run(context: TransformContext, options: Options): Promise<Stats> {
  const { design, random } = context;
  if (design.total((cell) => Number(cell.generic !== undefined)) > 0)
    throw new InputError(
      "The design has gates or latches that are not library cells, and so have no outlines. Run map first.",
    );
  const planner = new Planner(design, options);
  const portCount = design.ports.filter(({ pin }) => Number.isNaN(design.pinXUm(pin))).length;
  const outline = planner.outline();
  const hadRows = outline === design.floorplan;
  if (!hadRows) design.setFloorplan(outline);
  if (planner.macros.length > 0) await placeMacros(context, planner, outline);
  const cells = movableCells(design);
  const utilization = utilizationOf(design, cells, freeSpace(context.get(SiteIndex), cells));
  const floorplan = design.floorplan as Floorplan;
  if (portCount > 0) {
    const slots = planner.slotsOn(floorplan.die);
    const arrange = design.isPlaced ? () => {} : await placeCoarsely(context, cells, STAGES - 1);
    const portSpots = whatIf(design, () => {
      arrange();
      return assignSlots(design, slots, random);
    });
    design.setFloorplan({ ...floorplan, portSpots });
  }
  const placedCount = planner.macros.length + portCount;
  return {
    tried: placedCount,
    kept: placedCount,
    dieWidthUm: (floorplan.die.rightDbu - floorplan.die.leftDbu) / design.dbuPerUm,
    dieHeightUm: (floorplan.die.topDbu - floorplan.die.bottomDbu) / design.dbuPerUm,
    utilization,
    stopped: hadRows ? "kept the design's own rows" : "made rows",
  };
}

async function placeMacros(context: TransformContext, planner: Planner, outline: Floorplan): Promise<void> {
  const { design } = context;
  const tightBoxes = planner.requirePacking(outline);
  const arrange = await placeCoarsely(context, [...movableCells(design), ...planner.macros], 0);
  const centreUm = (macro: InstanceId): number[] => [
    design.xDbu(macro) / design.dbuPerUm + design.cellOf(macro).widthUm / 2,
    design.yDbu(macro) / design.dbuPerUm + design.cellOf(macro).heightUm / 2,
  ];
  const targetsUm = whatIf(design, () => {
    arrange();
    return new Map(planner.macros.map((macro) => [macro, centreUm(macro)]));
  });
  const packings = [false, true].map((together) => planner.packMacros(outline, targetsUm, together) ?? tightBoxes);
  // Macros in several corners are near their logic, but may wall off pockets of cells. A trial of each packing decides.
  let best: { patch: ReturnType<Transaction["shelve"]>; wireUm: number } | undefined;
  const hasChoice = JSON.stringify(packings[0]) !== JSON.stringify(packings[1]);
  for (const [index, boxes] of packings.slice(0, hasChoice ? 2 : 1).entries()) {
    const orientations = whatIf(design, () => {
      arrange();
      return planner.orientMacros(boxes);
    });
    const transaction = design.begin();
    planner.fixMacros(outline, boxes, orientations);
    const wireUm = hasChoice ? await coarseWireUm(context, 1 + index) : 0;
    const patch = transaction.shelve();
    if (best === undefined || wireUm < best.wireUm) best = { patch, wireUm };
  }
  if (best !== undefined) design.apply(best.patch);
}

async function coarseWireUm(context: TransformContext, stage: number): Promise<number> {
  const { design } = context;
  const arrange = await placeCoarsely(context, movableCells(design), stage);
  return whatIf(design, () => {
    arrange();
    return design.wirelengthUm;
  });
}

/** Places the instances roughly, and returns an edit that puts them there. `stage` is for progress. */
async function placeCoarsely(
  context: TransformContext,
  instances: readonly InstanceId[],
  stage: number,
): Promise<() => void> {
  const { design } = context;
  if (outlineAreaUm2(design, instances) === 0) return () => {};
  const movables = new Movables(design, instances);
  const free = freeSpace(context.get(SiteIndex), instances);
  const density = usualDensity(utilizationOf(design, instances, free));
  const graph = whatIf(design, () => {
    movables.moveToOrigin();
    return movables.wireGraph();
  });
  const placer = new ElectrostaticPlacer({ sizesUm: movables.sizesUm, graph, free, density }, context.random);
  while (!placer.hasSpreadTo(COARSE_OVERFLOW) && (await context.proceed((stage + placer.progress) / STAGES)))
    placer.step();
  return () => movables.moveTo(placer.centresUm);
}

const floorplan = defineTransform({
  name: "floorplan",
  summary: "Makes a die and rows for a utilisation and an aspect ratio, and places macros and ports.",
  needs: ["outlines"],
  provides: ["floorplan"],
  accept: "always",
  options: schema,
  run,
});

export default definePlugin({ name: "floorplan", transforms: [floorplan] });
