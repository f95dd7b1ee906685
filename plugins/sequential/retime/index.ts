import { applyRetiming, definePlugin, defineTransform, planRetiming, SequentialCircuit, sweepDeadLogic } from "tauten";

const retime = defineTransform({
  name: "retime",
  summary: "Moves registers across gates for the shortest period, and then for the fewest registers.",
  needs: ["unmapped"],
  provides: ["retiming"],
  run({ design, timer }) {
    sweepDeadLogic(design);
    const circuit = new SequentialCircuit(timer);
    const plan = planRetiming(circuit);
    if (plan !== undefined) applyRetiming(circuit, plan);
    return { tried: 1, kept: 1 };
  },
});

export default definePlugin({ name: "retime", transforms: [retime] });
