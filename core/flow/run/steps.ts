import type { Place } from "../../base/errors.ts";

/** A comparison of a metric with a number, such as `worstSlackNs < 0`. */
export interface Condition {
  readonly metric: string;
  readonly operator: string;
  readonly value: number;
}

interface StepBase {
  readonly id?: string;
  readonly when?: Condition;
  readonly place: Place;
}

export interface UseStep extends StepBase {
  readonly kind: "use";
  readonly use: string;
  /** Valid, and with the defaults filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly accept?: "always" | "better";
}

/** Runs `flow` up to `max` times, for as long as each round improves the objective. */
export interface RepeatStep extends StepBase {
  readonly kind: "repeat";
  readonly max: number;
  /** Set if this stands for a preset that is used as a step. */
  readonly preset?: string;
  readonly flow: readonly Step[];
}

/** Runs each branch from the same design, and keeps the best. */
export interface BestOfStep extends StepBase {
  readonly kind: "bestOf";
  readonly branches: readonly (readonly Step[])[];
}

export type Step = UseStep | RepeatStep | BestOfStep;

const CONDITION = /^\s*([A-Za-z][\w:-]*)\s*(<=|>=|==|!=|<|>)\s*(\S+)\s*$/;

export function parseCondition(text: string): Condition | undefined {
  const match = CONDITION.exec(text);
  return match === null || !Number.isFinite(Number(match[3]))
    ? undefined
    : { metric: match[1], operator: match[2], value: Number(match[3]) };
}

export function formatCondition({ metric, operator, value }: Condition): string {
  return `${metric} ${operator} ${value}`;
}

export function holds({ operator, value }: Condition, measured: number): boolean {
  if (operator === "!=") return measured !== value;
  return (
    (operator.includes("<") && measured < value) ||
    (operator.includes(">") && measured > value) ||
    (operator.includes("=") && measured === value)
  );
}

/** The transform or preset that a step uses. */
export function nameOf(step: Step): string | undefined {
  return step.kind === "use" ? step.use : step.kind === "repeat" ? step.preset : undefined;
}

/** What tables and messages call a step. */
export function labelOf(step: Step): string {
  return step.id ?? nameOf(step) ?? step.kind;
}

/** Every step of a flow, nested ones too, in the order written. */
export function allSteps(flow: readonly Step[]): Step[] {
  return flow.flatMap((step) => [
    step,
    ...(step.kind === "use" ? [] : allSteps(step.kind === "repeat" ? step.flow : step.branches.flat())),
  ]);
}

/** The flow with each step, nested ones too, replaced by what `rewrite` gives for it, unless that is undefined. */
export function rewriteSteps(flow: readonly Step[], rewrite: (step: Step) => Step[] | undefined): Step[] {
  return flow.flatMap((step) => {
    const rewritten = rewrite(step);
    if (rewritten !== undefined || step.kind === "use") return rewritten ?? step;
    if (step.kind === "repeat") return { ...step, flow: rewriteSteps(step.flow, rewrite) };
    return { ...step, branches: step.branches.map((branch) => rewriteSteps(branch, rewrite)) };
  });
}

/** A flow as a config file would give it. */
export function stepsAsWritten(flow: readonly Step[]): object[] {
  return flow.map((step) => {
    const common = { id: step.id, when: step.when && formatCondition(step.when) };
    if (step.kind === "repeat") return { repeat: { max: step.max }, ...common, flow: stepsAsWritten(step.flow) };
    if (step.kind === "bestOf") return { ...common, bestOf: step.branches.map(stepsAsWritten) };
    return {
      use: step.use,
      ...common,
      accept: step.accept,
      with: Object.keys(step.options).length > 0 ? step.options : undefined,
    };
  });
}
