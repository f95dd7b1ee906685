import { AsyncSeriesHook, SyncBailHook, SyncHook } from "tapable";
import type { Changes } from "../design/journal.ts";
import type { Config } from "./config/config.ts";
import type { Metrics, Report, StepReport } from "./run-report.ts";
import type { Services } from "./services.ts";

/** Edits, as they stand in the design, with the transform that made them. */
export interface Change extends Changes {
  readonly use: string;
}

export function createHooks() {
  return Object.freeze({
    /** The config is complete and valid. It is for reading. */
    configResolved: new AsyncSeriesHook<[Config]>(["config"]),
    /** The design is read, and not yet timed. Taps may add constraints and protections. */
    designLoaded: new AsyncSeriesHook<[Services]>(["services"]),
    beforeFlow: new AsyncSeriesHook<[Metrics, Services]>(["metrics", "services"]),
    beforeStep: new AsyncSeriesHook<[Pick<StepReport, "use" | "id" | "before">, Services]>(["step", "services"]),
    /** A change is about to be kept. Return false, or a reason, to have it undone; return nothing to let it pass. */
    acceptChange: new SyncBailHook<[Change, Services], false | string | undefined>(["change", "services"]),
    /** A step's edits have passed every guard. A `bestOf` around the step may still drop them. */
    editsCommitted: new SyncHook<[Change, Services]>(["change", "services"]),
    afterStep: new AsyncSeriesHook<[StepReport, Services]>(["step", "services"]),
    afterFlow: new AsyncSeriesHook<[Metrics, Services]>(["metrics", "services"]),
    /** The report is ready. Taps may add to `report.plugins`. */
    report: new AsyncSeriesHook<[Report, Services]>(["report", "services"]),
  });
}

export type Hooks = ReturnType<typeof createHooks>;
