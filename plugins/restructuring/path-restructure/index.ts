import { definePlugin, defineTransform, type InstanceId, type Timer, Type } from "tauten";
import { meanArrivalNs } from "tauten/timing";
import { meanOf } from "../../kit/numbers.ts";
import { faninsOf } from "../../kit/pin-timing.ts";
import { constantsOf, NAND2, NOR2 } from "../common/calibration.ts";
import { Gates } from "../common/gates.ts";
import { PathOptimizer, pathOptions } from "../common/path-optimizer.ts";
import { partsOf, stretchesOf, subpathOf } from "../common/subpaths.ts";
import { candidatesOf } from "./candidates.ts";

/** The paper's target starts at 150 ps and falls by 10 for every five candidates. Its gates take about 50. */
const [FIRST_TARGET_GATES, TARGET_STEP_GATES, BATCH] = [3, 0.2, 5];
/** The weight of each iteration's measured gate delay in the running mean. */
const SMOOTHING = 0.1;

/** The delays of the two-input gates on the latest path through new logic, whose last gate is its output. */
function criticalDelaysNs(timer: Timer, added: readonly InstanceId[]): number[] {
  const { design, local } = timer;
  const delaysNs: number[] = [];
  for (let driver = design.outputOf(added[added.length - 1]); added.includes(design.instanceOf(driver)); ) {
    const fanins = faninsOf(timer, driver).sort((a, b) => meanArrivalNs(local, b) - meanArrivalNs(local, a));
    if (fanins.length === 2) delaysNs.push(meanArrivalNs(local, driver) - meanArrivalNs(local, fanins[0]));
    [driver] = fanins;
  }
  return delaysNs;
}

const pathRestructure = defineTransform({
  name: "path-restructure",
  summary: "Rebuilds stretches of the critical path as fast prefix circuits of placed NAND2s and NOR2s.",
  needs: ["placement", "clock", "library", "repeaters"],
  options: Type.Object(pathOptions),
  async run(context, { iterations, maxGates, patience }) {
    const { design, timer } = context;
    const gates = new Gates(context);
    const [nand, nor, inverter] = [NAND2, NOR2, "10"].map((key) => gates.withFunction(key)?.cell);
    if (!nand || !nor || !inverter)
      return { tried: 0, kept: 0, stopped: "the library lacks a usable NAND2, NOR2 or inverter" };
    const optimizer = new PathOptimizer(context);
    let { gateNs, wireNsPerUm } = constantsOf(gates, design.wire);
    const stats = await optimizer.run(iterations, patience, 0, (path) => {
      const candidates = stretchesOf(timer, gates.forms, path)
        .flatMap((stretch) => [...partsOf(timer, stretch, maxGates)])
        .flatMap((stretch) =>
          candidatesOf(timer, subpathOf(timer, stretch), { gateNs, wireNsPerUm }, { nand, nor, inverter }),
        );
      const schedule = {
        targetNs: FIRST_TARGET_GATES * gateNs,
        stepNs: TARGET_STEP_GATES * gateNs,
        batch: BATCH,
        leastGainNs: 0,
      };
      const added = optimizer.improve(candidates, schedule);
      const delaysNs = added?.length ? criticalDelaysNs(timer, added) : [];
      if (delaysNs.length > 0) gateNs += SMOOTHING * (meanOf(delaysNs) - gateNs);
    });
    return { ...stats, gateDelayNs: gateNs };
  },
});

export default definePlugin({ name: "path-restructure", transforms: [pathRestructure] });
