import { definePlugin, defineTransform, Type } from "tauten";
import { Annealer } from "../common/annealer.ts";
import { annealingOptions } from "../common/annealing-options.ts";
import { onLayout } from "../common/on-layout.ts";

const fpgaPlace = defineTransform({
  name: "fpga-place",
  summary: "Places an FPGA's clusters and pads by timing-driven annealing.",
  needs: ["packing"],
  accept: "always",
  options: Type.Object(annealingOptions(2, 0.5)),
  run: (context, options) =>
    onLayout(context, { lutIncrease: 0 }, (timing) =>
      new Annealer(timing, context.random, options).run(context.proceed),
    ),
});

export default definePlugin({ name: "fpga-place", transforms: [fpgaPlace] });
