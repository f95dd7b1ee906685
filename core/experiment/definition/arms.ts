import { getOrCreate } from "../../base/arrays.ts";
import type { Located } from "../../flow/config/document.ts";
import { findStep } from "../../flow/config/flow-parser.ts";
import { overrideOf } from "../../flow/config/overrides.ts";
import { type Host, prepareFrom } from "../../flow/open.ts";
import type { Setup } from "../../flow/project.ts";
import { stagesOf } from "../../flow/run/checkpoint.ts";
import { allSteps, labelOf, rewriteSteps, type Step } from "../../flow/run/steps.ts";
import type { Entry } from "./experiment.ts";

/** One flow of an experiment. */
export interface Arm {
  readonly name: string;
  readonly setup: Setup;
}

/** The arms that an entry stands for. They are made on demand, since a search may only sample them. */
export interface Family {
  readonly size: number;
  /** The first is the flow as it is written, with the first of each option's values. */
  armAt(index: number): Promise<Arm>;
}

type StepIds = Located<unknown[] | boolean | undefined>;

/** The orders of more steps than this could not be numbered exactly. */
const MOST_PERMUTED = 15;

export function armWith(setup: Setup, name: string, flow: readonly Step[]): Arm {
  return { name, setup: { ...setup, config: { ...setup.config, flow } } };
}

/** `overrides` lie on top of the entry, but beneath the values that it varies. */
export async function familyOf(entry: Entry, overrides: readonly Located[], host: Host): Promise<Family> {
  const { written } = entry;
  const options = Object.keys(written.value.vary ?? {}).map((key) => {
    const values = written.at("vary").at(key);
    if (/^(design|seed|outputs)\b/.test(key))
      throw values.error(`"${key}" cannot vary: runs are paired by design and seed, and write no design.`);
    return { key, values: values.items<unknown>() };
  });
  const optionCounts = options.map(({ values }) => values.length);
  const setups = new Map<string, Promise<Setup>>();
  const setupWith = (choices: readonly number[]): Promise<Setup> =>
    getOrCreate(setups, choices.join(), () => {
      const varied = options.map(({ key, values }, i) =>
        values[choices[i]].withValue(overrideOf(key, values[choices[i]].value)),
      );
      return prepareFrom({ ...entry, overrides: [...entry.overrides, ...overrides, ...varied] }, host);
    });

  const { flow: firstFlow } = (await setupWith(options.map(() => 0))).config;
  const permutedCount = permutedSteps(firstFlow, written.at("permute")).length;
  // An order is numbered by which of the steps that are left comes next.
  const orderCounts = Array.from({ length: permutedCount }, (_, placed) => permutedCount - placed);
  const counts = [...optionCounts, 1 + stepsNamed(firstFlow, written.at("ablate")).length, ...orderCounts];

  return {
    size: counts.reduce((product, count) => product * count),
    async armAt(index) {
      const digits = digitsOf(index, counts);
      const setup = await setupWith(digits.slice(0, options.length));
      const [ablation, ...order] = digits.slice(options.length);
      const whole = setup.config.flow;
      const places = permutedSteps(whole, written.at("permute"));
      const left = [...places];
      const ordered = order.flatMap((next) => left.splice(next, 1));
      const reordered = rewriteSteps(whole, (step) =>
        places.includes(step) ? [ordered[places.indexOf(step)]] : undefined,
      );
      const omitted: Step | undefined = stepsNamed(reordered, written.at("ablate"))[ablation - 1];
      const flow = rewriteSteps(reordered, (step) => (step === omitted ? [] : undefined));
      const parts = [
        entry.name ?? (ordered.length > 0 ? [] : sequence(whole)),
        ordered.length > 0 ? sequence(ordered) : [],
        omitted === undefined ? [] : `without ${labelOf(omitted)}`,
        options.map(({ key, values }, i) => `${key}=${formatValue(values[digits[i]].value)}`),
      ];
      return armWith(setup, parts.flat().join(", "), flow);
    },
  };
}

export function formatValue(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function sequence(steps: readonly Step[]): string {
  return steps.map(labelOf).join(" → ") || "no steps";
}

/** A number in mixed radix, its most significant digit first. */
function digitsOf(index: number, radices: readonly number[]): number[] {
  let rest = index;
  const reversed = radices.toReversed().map((radix) => {
    const digit = rest % radix;
    rest = Math.floor(rest / radix);
    return digit;
  });
  return reversed.reverse();
}

function stepsNamed(flow: readonly Step[], ids: StepIds): readonly Step[] {
  if (Array.isArray(ids.value))
    return ids.items<string>().map((id) => {
      if (typeof id.value !== "string") throw id.error("With a flow to work on, steps are given by their ids.");
      return findStep(flow, id);
    });
  if (!ids.value) return [];
  return flow.length === 1 ? stagesOf(flow) : flow;
}

/** In the flow's order. */
function permutedSteps(flow: readonly Step[], ids: StepIds): Step[] {
  const named = stepsNamed(flow, ids);
  if (named.length > MOST_PERMUTED) throw ids.error(`At most ${MOST_PERMUTED} steps can be permuted.`);
  const outer = named.find((step) => allSteps([step]).some((inner) => inner !== step && named.includes(inner)));
  if (outer !== undefined) throw ids.error(`"${labelOf(outer)}" cannot trade places with a step inside it.`);
  return allSteps(flow).filter((step) => named.includes(step));
}
