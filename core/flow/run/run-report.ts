import type { MoveStats } from "../../optimize/move-ledger.ts";
import type { Stats } from "../../optimize/step-context.ts";
import type { Verification } from "../../proof/proof.ts";
import type { Bottleneck } from "../../timing/bottleneck.ts";
import type { WireSummary } from "../../timing/inspect/wires.ts";

export const REPORT_FORMAT_VERSION = 1;

/** By each metric's key, such as `periodNs`. Those that do not apply to the design are left out. */
export type Metrics = Readonly<Record<string, number>>;

/**
 * `undone` is a step that did its work but lost: to the objective, a limit, a veto or a better branch.
 * `failed` is one that broke a rule: it threw, changed the logic or left the placement illegal. It is undone too.
 */
export type Outcome = "kept" | "unchanged" | "skipped" | "undone" | "failed";

/** The rule that a failed step broke. `error` means that it threw. */
export type Fault = "error" | "logic" | "placement";

export interface StepReport {
  readonly use: string;
  readonly id?: string;
  readonly outcome: Outcome;
  readonly fault?: Fault;
  /** Why it was skipped, undone or failed. */
  readonly reason?: string;
  readonly before: Metrics;
  /** The design as the step left it, which for an undone step is as it was before. */
  readonly after: Metrics;
  readonly stats: Stats;
  /** By name, if the step ran moves. */
  readonly moves?: Readonly<Record<string, MoveStats>>;
  readonly seconds: number;
}

/** The content of `report.json`. Its paths are absolute here, and relative to their folder in the file. */
export interface Report {
  readonly formatVersion: number;
  readonly design: string;
  /** The resolved config, which runs as it stands. */
  readonly config: object;
  /** The SHA-256 of each file that was read, by path. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly before: Metrics;
  readonly after: Metrics;
  readonly steps: readonly StepReport[];
  /** The wire model that timed the result. */
  readonly wireModel?: WireSummary;
  /** If clock nets exceed any slew, capacitance or fanout limits: how many. The metric `violations` leaves them out. */
  readonly clockViolations?: number;
  /** If the result misses its clock: the path that limits it. */
  readonly bottleneck?: Bottleneck;
  /** If a proof was asked for: whether the result is equivalent to the input. */
  readonly verification?: Verification;
  readonly warnings: readonly string[];
  /** Whether the run was stopped before the flow's end. */
  readonly interrupted: boolean;
  readonly seconds: number;
  /** For plugins to add to, each under its own name. */
  readonly plugins: Record<string, unknown>;
}
