import { definePlugin, defineTransform } from "tauten";
import { onLayout } from "../common/on-layout.ts";
import { Optimizer } from "./optimizer.ts";
import { schema } from "./options.ts";

const replicationTree = defineTransform({
  name: "replication-tree",
  summary: "Straightens an FPGA's slowest paths, by replicating their tree of LUTs and embedding it optimally.",
  needs: ["packing"],
  options: schema,
  run: (context, options) =>
    onLayout(context, options, (timing, mostWire) =>
      new Optimizer(timing, context.random, options).run(context.proceed, mostWire),
    ),
});

export default definePlugin({ name: "replication-tree", transforms: [replicationTree] });
