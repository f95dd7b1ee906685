import { definePlugin, defineTransform, Type } from "tauten";
import { Mapper, Prices } from "tauten/optimize";
import { constantsOf } from "../common/calibration.ts";
import { Gates } from "../common/gates.ts";
import { PathOptimizer, pathOptions } from "../common/path-optimizer.ts";
import { partsOf, stretchesOf, subpathOf } from "../common/subpaths.ts";
import { candidateOf } from "./candidates.ts";

/** In gate delays: δ_min, and where δ_target starts and how it falls after each batch of candidates. */
const [LEAST_GAIN, FIRST_TARGET, TARGET_STEP, BATCH] = [0.05, 3, 0.2, 5];
/** m_max. */
const MAX_INPUTS = 20;

const andOrPath = defineTransform({
  name: "and-or-path",
  summary: "Rebuilds stretches of the critical path as near-optimal AND-OR circuits, mapped to the whole library.",
  needs: ["placement", "clock", "library", "repeaters"],
  options: Type.Object(pathOptions),
  run(context, { iterations, maxGates, patience }) {
    const { design, timer } = context;
    const gates = new Gates(context);
    const constants = constantsOf(gates, design.wire);
    const { gateNs } = constants;
    const tools = { timer, prices: context.get(Prices), mapper: context.get(Mapper), constants, gates };
    const schedule = {
      targetNs: FIRST_TARGET * gateNs,
      stepNs: TARGET_STEP * gateNs,
      batch: BATCH,
      leastGainNs: LEAST_GAIN * gateNs,
    };
    const optimizer = new PathOptimizer(context);
    return optimizer.run(iterations, patience, schedule.leastGainNs, (path) => {
      if (optimizer.sizeAndBufferPath(path, schedule.leastGainNs)) return;
      const candidates = stretchesOf(timer, gates.forms, path)
        .flatMap((stretch) => [...partsOf(timer, stretch, maxGates)])
        .map((stretch) => subpathOf(timer, stretch))
        .filter(({ runs }) => runs.length < MAX_INPUTS)
        .map((subpath) => candidateOf(subpath, tools));
      optimizer.improve(candidates, schedule);
    });
  },
});

export default definePlugin({ name: "and-or-path", transforms: [andOrPath] });
