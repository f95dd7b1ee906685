import { definePlugin, defineTransform } from "tauten";
import { onLayout } from "../common/on-layout.ts";
import { placeAndDuplicate } from "./optimizer.ts";
import { schema } from "./options.ts";

const spd = defineTransform({
  name: "spd",
  summary: "Places an FPGA design, duplicates its critical LUTs and merges needless copies, in one annealing run.",
  needs: ["packing"],
  options: schema,
  run: (context, options) =>
    onLayout(context, options, (timing, mostWire) => placeAndDuplicate(timing, context, options, mostWire)),
});

export default definePlugin({ name: "spd", transforms: [spd] });
