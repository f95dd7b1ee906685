import { definePlugin, defineTransform, InputError, Type } from "tauten";
import { clusterDesign, clusteringOptions } from "../common/cluster-design.ts";
import type { Labeller } from "../common/labels.ts";
import { AllPairsLabelling } from "./all-pairs.ts";

/** The longest paths between this many vertices can fill a gigabyte. */
const MAX_VERTICES = 11_000;

const labeller: Labeller = (timing, start) => {
  if (start.length <= MAX_VERTICES) return new AllPairsLabelling(timing, start);
  throw new InputError(
    `retiming-clustering takes at most ${MAX_VERTICES} gates and ports, and this design has ${start.length}. Run prime, which finds the same period.`,
  );
};

const retimingClustering = defineTransform({
  name: "retiming-clustering",
  summary:
    "Clusters gates for the least period, with replication and retiming, from the longest paths between all pairs.",
  needs: ["clock"],
  provides: ["partition", "retiming"],
  accept: "always",
  delayModel: "unit",
  options: Type.Object(clusteringOptions("a tenth", 16)),
  run: (context, options) => clusterDesign(context, { labeller, defaultShare: 1 / 10 }, options),
});

export default definePlugin({ name: "retiming-clustering", transforms: [retimingClustering] });
