import { definePlugin, defineTransform } from "tauten";
import { Legalizer, SiteIndex } from "tauten/physical";
import { maxOf, meanOf } from "../../kit/numbers.ts";

const legalize = defineTransform({
  name: "legalize",
  summary: "Moves cells that overlap or are off the rows to legal sites nearby.",
  needs: ["placement"],
  accept: "always",
  run(context) {
    const { design } = context;
    const illegal = context
      .get(SiteIndex)
      .illegalInstances()
      .filter((instance) => design.canMove(instance));
    if (illegal.length === 0) return { tried: 0, kept: 0, stopped: "already legal" };
    const before = new Map(design.instances().map((instance) => [instance, design.spotOf(instance)]));
    const stuck = context
      .get(Legalizer)
      .legalize()
      .filter((instance) => design.canMove(instance));
    if (stuck.length > 0)
      throw new Error(
        `${stuck.length} cells, such as ${design.instanceName(stuck[0])}, fit nowhere. The rows are too full.`,
      );
    const movesUm = [...before].map(
      ([instance, { xDbu, yDbu }]) =>
        (Math.abs(design.xDbu(instance) - xDbu) + Math.abs(design.yDbu(instance) - yDbu)) / design.dbuPerUm,
    );
    return {
      tried: illegal.length,
      kept: movesUm.filter((moveUm) => moveUm > 0).length,
      meanMoveUm: meanOf(movesUm),
      maxMoveUm: maxOf(movesUm),
      stopped: "legal",
    };
  },
});

export default definePlugin({ name: "legalize", transforms: [legalize] });
