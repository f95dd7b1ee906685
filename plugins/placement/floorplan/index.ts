import {
  definePlugin,
  defineTransform,
  type Floorplan,
  type InstanceId,
  SiteIndex,
  type Stats,
  type TransformContext,
} from "tauten";
import { ElectrostaticPlacer } from "../common/electrostatic-placer.ts";
import { freeSpace, outlineAreaUm2, usualDensity, utilizationOf } from "../common/free-space.ts";
import { inTrial, Movables, movableCells } from "../common/movables.ts";
import { type Options, schema } from "./options.ts";
import { Planner } from "./planner.ts";
import { assignSlots } from "./ports.ts";

/** At this overflow, a placement already shows which part of the logic goes where. */
const SKETCH_OVERFLOW = 0.3;

async function run(context: TransformContext, options: Options): Promise<Stats> {
  const { design, random } = context;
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
    const arrange = design.isPlaced ? () => {} : await sketch(context, cells, 0.5);
    const portSpots = inTrial(design, () => {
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
  const arrange = await sketch(context, [...movableCells(design), ...planner.macros], 0);
  const centreUm = (macro: InstanceId): number[] => [
    design.xDbu(macro) / design.dbuPerUm + design.cellOf(macro).widthUm / 2,
    design.yDbu(macro) / design.dbuPerUm + design.cellOf(macro).heightUm / 2,
  ];
  const wishesUm = inTrial(design, () => {
    arrange();
    return new Map(planner.macros.map((macro) => [macro, centreUm(macro)]));
  });
  const boxes = planner.packMacros(outline, wishesUm) ?? tightBoxes;
  const orientations = inTrial(design, () => {
    arrange();
    return planner.orientMacros(boxes);
  });
  planner.fixMacros(outline, boxes, orientations);
}

/** Places the instances roughly, and returns an edit that puts them there. It spans half of the step's progress. */
async function sketch(context: TransformContext, instances: readonly InstanceId[], from: number): Promise<() => void> {
  const { design } = context;
  if (outlineAreaUm2(design, instances) === 0) return () => {};
  const movables = new Movables(design, instances);
  const free = freeSpace(context.get(SiteIndex), instances);
  const density = usualDensity(utilizationOf(design, instances, free));
  const graph = inTrial(design, () => {
    movables.heapUp();
    return movables.wireGraph();
  });
  const placer = new ElectrostaticPlacer({ sizesUm: movables.sizesUm, graph, free, density }, context.random);
  while (!placer.hasSpreadTo(SKETCH_OVERFLOW) && (await context.proceed(from + placer.progress / 2))) placer.step();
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
