import { InputError, type InstanceId, type TransformContext } from "tauten";
import { NO_MOVE, type Spot } from "tauten/design";
import { Legalizer, SiteIndex } from "tauten/physical";
import { MORE_ROOM } from "../common/free-space.ts";
import { type Movables, whatIf } from "../common/movables.ts";

/** Moves the instances to legal sites near their centres. Throws if some fit nowhere. */
export function legalize(context: TransformContext, movables: Movables, centresUm: Float64Array): void {
  const { design } = context;
  movables.moveTo(centresUm);
  const stuck = tryToLegalize(context);
  if (stuck.length === 0) return;
  throw new InputError(
    `The design does not fit: ${stuck.length} cells, such as "${design.instanceName(stuck[0])}" (${design.cellOf(stuck[0]).name}), find no run of free sites of their size. ${MORE_ROOM}`,
  );
}

/**
 * Like `legalize`, but leaves no instance further than `reachUm` from where it now legally stands. Those that the
 * legaliser takes too far are fixed where they started, and the others are legalised again around them.
 */
export function legalizeWithin(
  context: TransformContext,
  movables: Movables,
  centresUm: Float64Array,
  reachUm: number,
): void {
  const { design } = context;
  const index = context.get(SiteIndex);
  const homes = new Map<InstanceId, Spot>();
  movables.visit((instance) => homes.set(instance, design.spotOf(instance)));
  const isTooFar = ([instance, { xDbu, yDbu }]: [InstanceId, Spot]): boolean =>
    design.canMove(instance) &&
    (!index.isLegal(instance) ||
      Math.abs(design.xDbu(instance) - xDbu) + Math.abs(design.yDbu(instance) - yDbu) > reachUm * design.dbuPerUm);
  const spots = whatIf(design, () => {
    movables.moveTo(centresUm);
    for (;;) {
      tryToLegalize(context);
      const pinned = [...homes].filter(isTooFar);
      if (pinned.length === 0) return [...homes.keys()].map((instance) => [instance, design.spotOf(instance)] as const);
      for (const [instance, home] of pinned) {
        design.move(instance, home);
        design.lockInstance(instance, NO_MOVE);
      }
    }
  });
  for (const [instance, spot] of spots) design.move(instance, spot);
}

/** Legalises, and gives the cells for which that failed. */
function tryToLegalize({ design, get }: TransformContext): InstanceId[] {
  return get(Legalizer)
    .legalize()
    .filter((instance) => design.canMove(instance) && !design.cellOf(instance).isMacro);
}
