import { definePlugin, defineTransform, type Static, type Stats, type TransformContext, Type } from "tauten";
import { Annealer } from "../common/annealer.ts";
import { annealingOptions } from "../common/annealing-options.ts";
import { removeRedundancy } from "../common/copies.ts";
import { MAX_CLASS_SIZE } from "../common/layout.ts";
import { lutIncreaseOption, onLayout } from "../common/session.ts";
import type { Timing } from "../common/timing.ts";
import { Duplicator } from "./duplicator.ts";
declare const P: any;

const schema = Type.Object({
  mode: Type.Enum(["interleaved", "once", "none"], {
    default: "interleaved",
    description: "When to duplicate: after every temperature (SPD-m), after the last (SPD-1), or never (SPD-0).",
  }),
  lutIncrease: lutIncreaseOption,
  maxCopies: Type.Integer({
    default: 5,
    minimum: 1,
    maximum: MAX_CLASS_SIZE,
    description: "The most copies of one LUT, itself included.",
  }),
  epsilon: Type.Number({
    default: 0.05,
    minimum: 0,
    maximum: 1,
    description: "How close to the period a path must be to count as critical, as a share of it.",
  }),
  overflowCost: Type.Number({
    default: 0.1,
    minimum: 0,
    description: "β: what each element or input too many in a clone's cluster costs, in the delay of a tile of wire.",
  }),
  bendCost: Type.Number({
    default: 0.1,
    minimum: 0,
    description: "γ: the same for each tile between a clone and its super feasible region.",
  }),
  ...annealingOptions(10),
});

async function optimize(context: TransformContext, timing: Timing, options: Static<typeof schema>): Promise<Stats> {
  const duplicator = new Duplicator(timing, options);
  const nodeCount = timing.layout.nodes().length;
  const duplicate = (limit: number): void => {
    removeRedundancy(timing, timing.update() * (P.rr ?? 1));
    duplicator.run(limit);
  };
  const afterTemperature = (): void => duplicate(Math.ceil((P.dl ?? 1) * Math.log2(nodeCount)));
  const annealer = new Annealer(timing, context.random, options);
  const moves = await annealer.run(context.proceed, options.mode === "interleaved" ? afterTemperature : undefined);
  if (options.mode !== "none" && (await context.proceed(1))) {
    duplicate(nodeCount);
    removeRedundancy(timing, timing.update());
  }
  return { ...moves, duplicationsTried: duplicator.tried, duplicationsKept: duplicator.kept };
}

const spd = defineTransform({
  name: "spd",
  summary: "Places an FPGA design, duplicates its critical LUTs and merges needless copies, in one annealing run.",
  needs: ["packing"],
  options: schema,
  run: (context, options) => onLayout(context, options.lutIncrease, (timing) => optimize(context, timing, options)),
});

export default definePlugin({ name: "spd", transforms: [spd] });
