import type { ChangeList } from "../../design/history/change-list.ts";
import type { StepReport } from "./run-report.ts";
import type { Step } from "./steps.ts";

/** All that a run needs to go on from between two stages, given its config and its inputs. */
export interface Checkpoint {
  /** How many stages are done. */
  readonly stage: number;
  readonly steps: readonly StepReport[];
  readonly changes: ChangeList;
}

/** How one run uses checkpoints. */
export interface Checkpointing {
  readonly from?: Checkpoint;
  /** Called after each stage that runs to its end. `take` makes the checkpoint, for a caller that wants it. */
  onStage(stage: number, take: () => Checkpoint): void;
}

/** The steps between which a flow can stop: its own, with those of any preset that it uses in place of that preset. */
export function stagesOf(flow: readonly Step[]): Step[] {
  return flow.flatMap((step) =>
    step.kind === "repeat" && step.max === 1 && step.when === undefined ? stagesOf(step.flow) : step,
  );
}
