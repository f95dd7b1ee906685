import type { TObject } from "typebox";
import { Type } from "../../base/bundled/typebox.ts";
import { suggest } from "../../base/spelling.ts";
import { MAX_NESTING } from "../../formats/scanner.ts";
import { withoutPrefix } from "../plugins/catalog.ts";
import { moveOptionsOf, type Registry } from "../plugins/registry.ts";
import {
  allSteps,
  type Condition,
  nameOf,
  parseCondition,
  rewriteSteps,
  type Step,
  type UseStep,
} from "../run/steps.ts";
import type { Located } from "./document.ts";
import { type Effort, optionsSchemaOf, stepSchemas } from "./schema.ts";
import { validate } from "./validate.ts";

const SCHEMAS = stepSchemas(Type.Unknown());
const STEP_KINDS = ["use", "repeat", "bestOf"] as const;
/** A `repeat` without a `max` ends when nothing improves. This only bounds an endless trickle of gains. */
const DEFAULT_MAX_ROUNDS = 20;

/** Turns steps as written into checked ones, and applies amendments to them. */
export class FlowParser {
  /** Steps that are for other efforts are checked, and left out. */
  effort: Effort = "medium";
  private readonly leftOut = new Set<string | undefined>();
  private readonly optionSchemas = new Map<string, TObject>();

  /** `flowOfPreset` gives the steps of a preset that is used as a step. */
  constructor(
    private readonly registry: Registry,
    private readonly flowOfPreset: (name: Located<string>) => readonly Step[],
  ) {}

  flow(written: Located): Step[] {
    if (written.path.length > MAX_NESTING) throw written.error(`Steps nest deeper than the limit of ${MAX_NESTING}.`);
    return written.items<unknown>().flatMap((item) => {
      const step = this.step(item);
      if ((item.value as { effort?: Effort[] }).effort?.includes(this.effort) !== false) return step;
      this.leftOut.add(step.id ?? plainNameOf(step));
      return [];
    });
  }

  amend(flow: readonly Step[], written: Located): Step[] {
    const amendment = validate(SCHEMAS.amendment, written, "an amendment");
    const { id, remove, replace } = amendment.value;
    if (id === undefined || Object.keys(amendment.value).length === 1) {
      throw amendment.error(
        "An amendment needs an id, and one of with, replace, remove, insertBefore and insertAfter.",
      );
    }
    if ([remove, replace, amendment.value.with].filter((part) => part !== undefined).length > 1) {
      throw amendment.error("An amendment takes only one of with, replace and remove.");
    }
    if (this.leftOut.has(id) && !allSteps(flow).some((step) => step.id === id || plainNameOf(step) === id))
      throw amendment
        .at("id")
        .error(`The step "${id}" is not part of the flow at ${this.effort} effort. Choose another effort.`);
    const target = findStep(flow, amendment.at("id") as Located<string>);
    let middle = remove ? [] : replace === undefined ? [target] : this.flow(amendment.at("replace"));
    // What replaces a step answers to its id, so that a third config can amend it in turn.
    if (replace !== undefined && middle.length === 1) middle = [{ ...middle[0], id: middle[0].id ?? target.id }];
    if (amendment.value.with !== undefined) {
      if (target.kind !== "use")
        throw amendment.at("with").error(`The step "${id}" is a ${target.kind}, which has no options.`);
      middle = [{ ...target, options: this.options(target.use, amendment.at("with"), target.options) }];
    }
    const steps = [...this.flow(amendment.at("insertBefore")), ...middle, ...this.flow(amendment.at("insertAfter"))];
    return rewriteSteps(flow, (step) => (step === target ? steps : undefined));
  }

  /** A metric's name, which may also be given as its key. */
  metricName(name: string, written: Located): string {
    const { metrics } = this.registry;
    const named = [
      metrics.find(metrics.meant(name, written.isBuiltIn)) ?? [],
      metrics.all.filter(({ key }) => key === name),
    ].flat();
    // A plugin's metric comes before a built-in one, by its key too.
    const metric = named.find((one) => metrics.isBuiltIn(one.name) === written.isBuiltIn) ?? named[0];
    if (metric !== undefined) return metric.name;
    const known = [...metrics.names, ...metrics.all.flatMap(({ key }) => key ?? [])];
    throw written.error(`There is no metric "${name}".${suggest(name, known) || suggest(name, metrics.names)}`);
  }

  private step(written: Located): Step {
    const { value, place } = written;
    if (typeof value === "string") return this.use(written as Located<string>, written.withValue(undefined), { place });
    const keys = value instanceof Object ? Object.keys(value) : [];
    const kind = STEP_KINDS.find((key) => keys.includes(key));
    if (kind === undefined) {
      const known = [...new Set(STEP_KINDS.flatMap((other) => Object.keys(SCHEMAS[other].properties)))];
      const stray = keys.find((key) => !known.includes(key));
      const hint =
        stray === undefined
          ? ""
          : this.registry.transforms.find(stray)
            ? ` Write: { use: ${stray}, with: … }`
            : suggest(stray, known);
      throw written.error(
        `A step is a transform's name, or has one of use, repeat and bestOf${stray === undefined ? "" : `, not "${stray}"`}.${hint}`,
      );
    }
    const step = validate(SCHEMAS[kind], written, `a ${kind} step`) as Located<{
      id?: string;
      when?: string;
      accept?: UseStep["accept"];
    }>;
    const common = { id: step.value.id, when: this.condition(step.at("when")), place };
    if (kind === "use") return this.use(step.at("use") as Located<string>, step.at("with"), common, step.value.accept);
    if (kind === "bestOf")
      return {
        kind,
        ...common,
        branches: step
          .at("bestOf")
          .items<unknown>()
          .map((branch) => this.flow(branch)),
      };
    if (!keys.includes("flow")) throw written.error('A repeat step needs a "flow".');
    return {
      kind,
      ...common,
      max: Number(step.at("repeat").at("max").value ?? DEFAULT_MAX_ROUNDS),
      flow: this.flow(step.at("flow")),
    };
  }

  private use(
    name: Located<string>,
    options: Located,
    common: Pick<Step, "id" | "when" | "place">,
    accept?: UseStep["accept"],
  ): Step {
    const { transforms, presets } = this.registry;
    const meant = presets.meant(transforms.meant(name.value, name.isBuiltIn), name.isBuiltIn);
    const [use, preset] = [transforms.find(meant)?.name, presets.find(meant)?.name];
    if (use !== undefined) return { kind: "use", use, options: this.options(use, options, {}), accept, ...common };
    if (preset === undefined) {
      throw name.error(
        `There is no transform "${name.value}".${suggest(name.value, [...transforms.names, ...presets.names])}`,
      );
    }
    if (options.value !== undefined || accept !== undefined)
      throw name.error(`"${name.value}" is a preset, which takes no options. Amend its steps instead.`);
    return { kind: "repeat", max: 1, flow: this.flowOfPreset(name), preset, ...common };
  }

  private options(use: string, written: Located, inherited: UseStep["options"]): UseStep["options"] {
    const { transforms, moves } = this.registry;
    const schema = this.optionSchemas.get(use) ?? optionsSchemaOf(transforms.get(use));
    this.optionSchemas.set(use, schema);
    const merged = written.withValue(structuredClone({ ...inherited, ...(written.value as object) }));
    const options = validate(schema, merged, `the options of ${use}`).value as Record<string, unknown>;
    for (const key of moveOptionsOf(transforms.get(use))) {
      const isWritten = written.at(key).value !== undefined;
      if (options[key] === undefined || (!isWritten && key in inherited)) continue;
      const isByBuiltIn = isWritten ? written.isBuiltIn : transforms.isBuiltIn(use);
      const names = merged
        .at(key)
        .items<string>()
        .map(({ value, place }) => moves.get(moves.meant(value, isByBuiltIn), place).name);
      options[key] = Array.isArray(options[key]) ? names : names[0];
    }
    return options;
  }

  private condition(written: Located<string | undefined>): Condition | undefined {
    if (written.value === undefined) return undefined;
    const condition = parseCondition(written.value);
    if (condition === undefined)
      throw written.error(`"${written.value}" is not a condition. Write one such as: worstSlackNs < 0`);
    return { ...condition, metric: this.metricName(condition.metric, written) };
  }
}

function plainNameOf(step: Step): string | undefined {
  const name = nameOf(step);
  return name && withoutPrefix(name);
}

export function findStep(flow: readonly Step[], id: Located<string>): Step {
  const steps = allSteps(flow);
  const named = steps.filter((step) => nameOf(step) === id.value);
  // A preset's step still answers to its plain name, if a plugin has taken that.
  const uses = named.length > 0 ? named : steps.filter((step) => plainNameOf(step) === withoutPrefix(id.value));
  const ranked = [steps.filter((step) => step.id === id.value), uses.filter((step) => step.id === undefined), uses];
  const matches = ranked.find((some) => some.length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw id.error(`${matches.length} steps answer to "${id.value}". Give each an id of its own, and use that.`);
  const labels = steps.flatMap((step) => step.id ?? nameOf(step) ?? []);
  throw id.error(`No step has the id "${id.value}".${suggest(id.value, new Set(labels))}`);
}
