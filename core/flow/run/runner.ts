import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../base/errors.ts";
import { hashText, Random } from "../../base/random.ts";
import type { Baseline } from "../../design/history/baseline.ts";
import { applyChanges, listChanges } from "../../design/history/change-list.ts";
import type { Patch, Transaction } from "../../design/journal.ts";
import { Design } from "../../design/token.ts";
import { Judge, type Score } from "../../optimize/judge.ts";
import { bindMove } from "../../optimize/move.ts";
import { MoveLedger } from "../../optimize/move-ledger.ts";
import type { Stats } from "../../optimize/step-context.ts";
import { liftFillers } from "../../physical/fillers.ts";
import { SiteIndex } from "../../physical/token.ts";
import { Timer } from "../../timing/timer.ts";
import type { Config } from "../config/config.ts";
import { withoutPrefix } from "../plugins/catalog.ts";
import type { Container } from "../plugins/container.ts";
import type { Hooks } from "../plugins/hooks.ts";
import type { Metric, TransformContext } from "../plugins/plugin.ts";
import type { Registry } from "../plugins/registry.ts";
import { type Checkpointing, stagesOf } from "./checkpoint.ts";
import { Guard } from "./guard.ts";
import { costOf, Objective } from "./objective.ts";
import type { Metrics, StepReport } from "./run-report.ts";
import {
  allSteps,
  type BestOfStep,
  formatCondition,
  holds,
  type RepeatStep,
  type Step,
  type UseStep,
} from "./steps.ts";

export interface Progress {
  /** The transform that is running. */
  readonly use: string;
  /** An estimate of how much of the whole flow is done, from 0 to 1. */
  readonly fraction: number;
}

export interface RunOptions {
  /** Aborting ends the flow early, with the best design so far. */
  readonly signal?: AbortSignal;
  /** Proves the result equivalent to the design as it was, and says so in the report. */
  readonly verify?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  readonly onStep?: (step: StepReport) => void;
  /** @internal */
  readonly checkpointing?: Checkpointing;
}

const NO_WORK: Stats = { tried: 0, kept: 0 };

type Verdict = Pick<StepReport, "outcome" | "fault" | "reason" | "stats">;

/** The part of the whole flow's progress that a step spans. */
type Span = readonly [from: number, to: number];

function partOf([from, to]: Span, index: number, count: number): Span {
  return [from + ((to - from) * index) / count, from + ((to - from) * (index + 1)) / count];
}

/** Whatever a plugin returns, only what JSON can hold reaches the report. */
function plainStats(returned: Stats | undefined): Stats {
  const entries = Object.entries(returned ?? {}).filter(([, value]) =>
    ["number", "string", "boolean"].includes(typeof value),
  );
  return { ...NO_WORK, ...Object.fromEntries(entries) };
}

/** A transform may ask to proceed as often as it likes; the event loop gets a turn only this often. */
const TURN_INTERVAL_MS = 50;

/** Runs one flow on one design. Each step is a transaction, which is undone unless it passes every guard. */
export class Runner {
  readonly steps: StepReport[] = [];
  readonly input: Metrics;
  metrics: Metrics;
  private readonly design: Design;
  private readonly reported: readonly Metric[];
  private readonly objective: Objective;
  private readonly guard: Guard;
  private lastTurnMs = 0;

  constructor(
    private readonly config: Config,
    private readonly registry: Registry,
    private readonly services: Container,
    private readonly hooks: Hooks,
    private readonly options: RunOptions,
  ) {
    const { minimize, limits } = config.objective;
    const ceilings = Object.entries(limits).map(([name, increase]) => {
      const metric = registry.metrics.get(name.replace(/Increase$/, ""));
      const cost = costOf(metric, services);
      return { metric, name, cost: cost + increase * Math.abs(cost) };
    });
    const named = [
      ...minimize,
      ...config.report,
      ...ceilings.map(({ metric }) => metric.name),
      ...allSteps(config.flow).map((step) => step.when?.metric),
    ];
    this.design = services.get(Design);
    this.reported = registry.metrics.all.filter((metric) => !metric.isCostly || named.includes(metric.name));
    this.objective = new Objective(
      services,
      minimize.map((name) => registry.metrics.get(name)),
      ceilings,
    );
    this.guard = new Guard(this.design, services.get(SiteIndex));
    this.input = this.metrics = this.measure();
  }

  /** `baseline` is the design as it is now, against which checkpoints are taken. */
  async run(baseline: Baseline): Promise<void> {
    const { from, onStage } = this.options.checkpointing ?? {};
    if (from !== undefined) {
      applyChanges(this.design, from.changes);
      this.steps.push(...from.steps);
      this.metrics = this.measure();
    }
    const stages = stagesOf(this.config.flow);
    for (let done = from?.stage ?? 0; done < stages.length; done++) {
      await this.runFlow([stages[done]], partOf([0, 1], done, stages.length));
      if (this.isAborted) return;
      onStage?.(done + 1, () => ({ stage: done + 1, steps: [...this.steps], changes: listChanges(baseline) }));
    }
  }

  private get isAborted(): boolean {
    return this.options.signal?.aborted === true;
  }

  private measure(): Metrics {
    const values = this.reported.map((metric) => [metric.key ?? metric.name, metric.measure(this.services)] as const);
    return Object.fromEntries(values.filter(([, value]) => Number.isFinite(value)));
  }

  private async runFlow(flow: readonly Step[], span: Span): Promise<void> {
    for (const [index, step] of flow.entries()) {
      await nextTurn();
      if (this.isAborted) return;
      const part = partOf(span, index, flow.length);
      if (
        step.when !== undefined &&
        !holds(step.when, this.registry.metrics.get(step.when.metric).measure(this.services))
      ) {
        const { metrics } = this;
        const reason = `${formatCondition(step.when)} does not hold`;
        await this.record({
          use: step.kind === "use" ? step.use : step.kind,
          id: step.id,
          outcome: "skipped",
          reason,
          before: metrics,
          after: metrics,
          stats: NO_WORK,
          seconds: 0,
        });
      } else if (step.kind === "use") await this.runTransform(step, part);
      else if (step.kind === "repeat") await this.runRepeat(step, part);
      else await this.runBestOf(step, part);
    }
  }

  private async runRepeat({ max, flow }: RepeatStep, span: Span): Promise<void> {
    for (let round = 0; round < max && !this.isAborted; round++) {
      const before = this.objective.score();
      await this.runFlow(flow, partOf(span, round, max));
      if (!this.objective.isBetter(this.objective.score(), before)) return;
    }
  }

  private async runBestOf({ branches }: BestOfStep, span: Span): Promise<void> {
    const { design, objective, steps, metrics: before } = this;
    const firstStep = steps.length;
    let best: { score: Score; patch: Patch; metrics: Metrics; from: number; to: number } | undefined;
    for (const [index, branch] of branches.entries()) {
      const from = steps.length;
      const transaction = design.begin();
      await this.runFlow(branch, partOf(span, index, branches.length));
      const score = objective.score();
      const patch = transaction.shelve();
      if (best === undefined || objective.isBetter(score, best.score))
        best = { score, patch, metrics: this.metrics, from, to: steps.length };
      this.metrics = before;
    }
    if (best === undefined) return;
    design.apply(best.patch);
    this.metrics = best.metrics;
    for (let index = firstStep; index < steps.length; index++) {
      if (steps[index].outcome !== "kept" || (index >= best.from && index < best.to)) continue;
      steps[index] = { ...steps[index], outcome: "undone", reason: "another branch of bestOf was at least as good" };
    }
  }

  private async runTransform(step: UseStep, span: Span): Promise<void> {
    const { hooks, services, metrics: before } = this;
    const { use, id } = step;
    const startMs = performance.now();
    await hooks.beforeStep.promise({ use, id, before }, services);
    this.options.onProgress?.({ use, fraction: span[0] });
    const whole = this.design.begin();
    const putFillersBack = liftFillers(services.get(SiteIndex));
    const transaction = this.design.begin();
    const undo = (): void => {
      transaction.rollback();
      whole.rollback();
    };
    const verdict = await this.attempt(step, span, transaction).catch((error): Verdict => {
      if (error?.name === "InputError") {
        // A fault in the input, such as cells that do not fit their rows, is none that a later step could make good.
        undo();
        throw error;
      }
      if (process.env.TAUTEN_DEBUG) console.error(error);
      return { outcome: "failed", fault: "error", reason: `it threw: ${messageOf(error)}`, stats: NO_WORK };
    });
    if (verdict.outcome !== "kept") undo();
    else {
      const changes = hooks.editsCommitted.isUsed() ? transaction.changes() : undefined;
      transaction.commit();
      putFillersBack();
      whole.commit();
      this.metrics = this.measure();
      if (changes !== undefined) hooks.editsCommitted.call({ use, ...changes }, services);
    }
    const seconds = (performance.now() - startMs) / 1000;
    const moves = services.get(MoveLedger).close();
    await this.record({ use, id, ...verdict, ...(moves && { moves }), before, after: this.metrics, seconds });
  }

  /** Runs a transform inside `transaction`, and says whether its edits may stay. */
  private async attempt(step: UseStep, span: Span, transaction: Transaction): Promise<Verdict> {
    const { registry, guard } = this;
    const transform = registry.transforms.get(step.use);
    const meant = (metric: string): string => registry.metricMeant(step.use, metric);
    const objective = this.objective.after((transform.improves ?? []).map((name) => registry.metrics.get(meant(name))));
    this.services.get(Timer).settle();
    this.services.get(SiteIndex).capDensity();
    const score = objective.score();
    guard.beginStep();
    const judge = new Judge(this.design, objective, (edits) => this.vetoOf(step, edits), meant);
    const runnable = "useClass" in transform ? this.services.construct(transform.useClass) : transform;
    const stats = plainStats(await runnable.run(this.contextFor(step, span, judge), structuredClone(step.options)));
    if (!transaction.hasEdits) return { outcome: "unchanged", stats };
    const broken = guard.fault();
    if (broken !== undefined) return { outcome: "failed", ...broken, stats };
    const isJudged = (step.accept ?? transform.accept) !== "always";
    const reason =
      this.vetoOf(step, transaction) ?? (isJudged ? objective.objection(score, objective.score()) : undefined);
    return { outcome: reason === undefined ? "kept" : "undone", reason, stats };
  }

  private vetoOf({ use }: UseStep, edits: Transaction): string | undefined {
    const { acceptChange } = this.hooks;
    if (acceptChange.taps.length === 0 || !edits.hasEdits) return undefined;
    const answer = acceptChange.call({ use, ...edits.changes() }, this.services);
    if (answer === undefined) return undefined;
    return answer === false ? "a plugin vetoed it" : `a plugin vetoed it: ${answer}`;
  }

  private contextFor(step: UseStep, [from, to]: Span, judge: Judge): TransformContext {
    const { use } = step;
    const { services, registry, options } = this;
    return {
      design: this.design,
      timer: services.get(Timer),
      input: this.input,
      judge,
      random: new Random(hashText(`${this.config.seed} ${this.steps.length} ${withoutPrefix(use)}`)),
      get: (token) => services.get(token),
      move: (name) => bindMove(name, registry.moveMeant(step, name).create(services), services, judge),
      proceed: async (fraction) => {
        if (performance.now() - this.lastTurnMs >= TURN_INTERVAL_MS) {
          options.onProgress?.({ use, fraction: from + (to - from) * fraction });
          await nextTurn();
          this.lastTurnMs = performance.now();
        }
        return !this.isAborted;
      },
    };
  }

  private async record(step: StepReport): Promise<void> {
    this.steps.push(step);
    this.options.onStep?.(step);
    await this.hooks.afterStep.promise(step, this.services);
  }
}
