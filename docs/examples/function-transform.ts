import { definePlugin, defineTransform, Type } from "tauten";
import { MIRROR_X } from "tauten/design";

const flip = defineTransform({
  name: "flip",
  summary: "Mirrors late cells where that brings their pins nearer their nets.",
  needs: ["placement", "clock"],
  options: Type.Object({
    belowNs: Type.Number({ default: 0, description: "Only cells with less slack than this are tried." }),
  }),
  run({ design, timer, judge }, { belowNs }) {
    const late = design
      .instances()
      .filter((cell) => design.canMove(cell) && timer.slackNs(design.outputOf(cell)) < belowNs);
    const kept = late.filter((cell) => {
      const spot = design.spotOf(cell);
      return judge.attempt(() => design.move(cell, { ...spot, orientation: spot.orientation ^ MIRROR_X }));
    });
    return { tried: late.length, kept: kept.length };
  },
});

export default definePlugin({ name: "flip", transforms: [flip] });
