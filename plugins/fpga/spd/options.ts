import { type Static, Type } from "tauten";
import { annealingOptions } from "../common/annealing-options.ts";
import { MAX_CLASS_SIZE } from "../common/layout.ts";
import { growthOptions } from "../common/on-layout.ts";

export const schema = Type.Object({
  mode: Type.Enum(["interleaved", "once", "none"], {
    default: "interleaved",
    description: "When to duplicate: after every temperature (SPD-m), after the last (SPD-1), or never (SPD-0).",
  }),
  ...growthOptions(0.07),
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
  ...annealingOptions(3, 0.7),
});

export type Options = Static<typeof schema>;
