import { definePlugin, defineTransform, Type } from "tauten";
import { clusterDesign, clusteringOptions } from "../common/cluster-design.ts";
import { GrownLabelling } from "../common/grown-labelling.ts";
import type { Labeller } from "../common/labels.ts";

const prime = defineTransform({
  name: "prime",
  summary: "Clusters gates for the least period, with replication and retiming, in near-linear time and memory.",
  needs: ["clock"],
  provides: ["partition", "retiming"],
  accept: "always",
  delayModel: "unit",
  options: Type.Object(clusteringOptions("a sixteenth", 1)),
  run(context, options) {
    const labeller: Labeller = (timing, start) => new GrownLabelling(timing, start);
    return clusterDesign(context, { labeller, defaultShare: 1 / 16 }, options);
  },
});

export default definePlugin({ name: "prime", transforms: [prime] });
