import type { TSchema } from "typebox";
import { optionsSchemaOf } from "../../flow/config/schema.ts";
import { conforms } from "../../flow/config/validate.ts";
import { stagesOf } from "../../flow/run/checkpoint.ts";
import { labelOf, type Step } from "../../flow/run/steps.ts";
import { type Arm, armWith, formatValue } from "./arms.ts";

/** The flows that differ from an arm's by one change: a step moved or left out, or an option at another value. */
export function neighboursOf(arm: Arm): Arm[] {
  const stages = stagesOf(arm.setup.config.flow);
  return stages.flatMap((step, from) => {
    const others = stages.toSpliced(from, 1);
    const neighbour = (change: string, flow: readonly Step[]): Arm =>
      armWith(arm.setup, `${arm.name}, ${change}`, flow);
    // Moving a step one place on is the same as moving the next one place back.
    const moved = stages.flatMap((other, to) =>
      to === from || to === from + 1
        ? []
        : neighbour(
            `${labelOf(step)} ${to < from ? "before" : "after"} ${labelOf(other)}`,
            others.toSpliced(to, 0, step),
          ),
    );
    return [
      ...moved,
      ...(others.length > 0 ? [neighbour(`without ${labelOf(step)}`, others)] : []),
      ...retunings(arm, step).map(([change, other]) => neighbour(change, stages.with(from, other))),
    ];
  });
}

function retunings({ setup }: Arm, step: Step): [change: string, step: Step][] {
  if (step.kind !== "use") return [];
  const schema = optionsSchemaOf(setup.registry.transforms.get(step.use));
  return Object.entries(step.options).flatMap(([key, present]) =>
    valuesNear(present, schema.properties[key])
      .map((value) => ({ ...step, options: { ...step.options, [key]: value } }))
      .filter(({ options }) => options[key] !== present && conforms(schema, options))
      .map((other): [string, Step] => [`${labelOf(step)}.${key}=${formatValue(other.options[key])}`, other]),
  );
}

function valuesNear(present: unknown, schema: TSchema): unknown[] {
  const { enum: choices, type } = schema as { enum?: unknown[]; type?: string };
  if (choices !== undefined) return choices;
  if (typeof present === "boolean") return [!present];
  if (typeof present !== "number") return [];
  return type === "integer" ? [Math.floor(present / 2), Math.max(2 * present, 1)] : [present / 2, 2 * present];
}
