import type { Static } from "typebox";
import { Type } from "../../base/bundled/typebox.ts";
import { StoredFormat } from "../../base/stored-format.ts";
import { configSchema, section, text } from "../../flow/config/schema.ts";

export const EXPERIMENT_FORMAT = new StoredFormat("experiment", [], "version");

const { extends: base, flow, amend, objective, plugins } = configSchema.properties;
const steps = { type: ["array", "boolean"], items: { type: ["string", "object"] }, uniqueItems: true };

export const armsSchema = section({
  name: text("What results call it. By default, what it extends."),
  extends: base,
  flow,
  amend,
  objective,
  permute: Type.Unsafe<unknown[] | boolean>({
    ...steps,
    minItems: 2,
    description:
      "Makes an arm of every order of these steps, in the places that they hold in the flow. true means all of its steps. Without a flow, they are the flow.",
  }),
  ablate: Type.Unsafe<unknown[] | boolean>({
    ...steps,
    minItems: 1,
    description: "Makes an arm of the whole flow, and one without each of these steps. true means each of its steps.",
  }),
  vary: Type.Record(Type.String(), Type.Array(Type.Unknown(), { minItems: 1 }), {
    description: "Makes an arm of every combination of these values. Keys are those of --set, such as sizing.sweeps.",
  }),
});

export type ArmsEntry = Static<typeof armsSchema>;

export const experimentSchema = section({
  version: Type.Integer({ minimum: 1, description: "The version of this format." }),
  description: text("The question that the experiment asks. It heads the report."),
  plugins,
  objective: { ...objective, description: "The objective of every flow, over that of any preset." },
  designs: Type.Unsafe<unknown[]>({
    type: "array",
    items: { type: ["string", "object"] },
    minItems: 1,
    description: "Design files or design sections. A path may start with an environment variable, as in $DATA/a.yaml.",
  }),
  seeds: Type.Integer({ minimum: 1, description: "How many seeds each flow gets on each design. By default, 5." }),
  flows: Type.Unsafe<unknown[]>({
    type: "array",
    items: { type: ["string", "object"] },
    minItems: 1,
    description: "Each is a preset, a transform, a config file, or an entry that makes one arm or many.",
  }),
  baseline: text("The arm against which the others are compared. By default, every two arms are."),
});
