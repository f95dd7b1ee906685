import { definePlugin, defineTransform, Type } from "tauten";
import { lutIncreaseOption, onLayout } from "../common/session.ts";
import { optimize } from "./optimizer.ts";

const replicationTree = defineTransform({
  name: "replication-tree",
  summary: "Straightens an FPGA's slowest paths, by replicating their tree of LUTs and embedding it optimally.",
  needs: ["packing"],
  options: Type.Object({ lutIncrease: lutIncreaseOption }),
  run: (context, options) => onLayout(context, options.lutIncrease, async (timing) => optimize(timing, context.random)),
});

export default definePlugin({ name: "replication-tree", transforms: [replicationTree] });
