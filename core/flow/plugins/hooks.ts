import { AsyncSeriesHook, SyncBailHook, SyncHook } from "tapable";
import type { Services } from "../../base/services.ts";
import type { Changes } from "../../design/journal.ts";
import type { FinishedSweep, Sweep } from "../../optimize/sweep-hooks.ts";
import type { Config } from "../config/config.ts";
import type { Metrics, Report, StepReport } from "../run/run-report.ts";

/** Edits, as they stand in the design, with the transform that made them. */
export interface Change extends Changes {
  readonly use: string;
}

/** Any answer would end a bail hook, so one tap's `true` would hide the next one's veto. It counts as no answer. */
function createVetoHook(): SyncBailHook<[Change, Services], boolean | string | undefined> {
  const hook = new SyncBailHook<[Change, Services], boolean | string | undefined>(["change", "services"]);
  hook.intercept({
    register: (tap) => ({
      ...tap,
      fn(change: Change, services: Services) {
        const answer = tap.fn(change, services);
        return answer === false || typeof answer === "string" ? answer : undefined;
      },
    }),
  });
  return hook;
}

export function createHooks() {
  return Object.freeze({
    /** The config is complete and valid. It is for reading. */
    configResolved: new AsyncSeriesHook<[Config]>(["config"]),
    /** The design is read, and not yet timed. Taps may add constraints and protections. */
    designLoaded: new AsyncSeriesHook<[Services]>(["services"]),
    beforeFlow: new AsyncSeriesHook<[Metrics, Services]>(["metrics", "services"]),
    beforeStep: new AsyncSeriesHook<[Pick<StepReport, "use" | "id" | "before">, Services]>(["step", "services"]),
    /** A sweep of the Lagrangian loop has its multipliers and rates, and is about to start. Taps may set `prices.rates`. */
    beforeSweep: new AsyncSeriesHook<[Sweep, Services]>(["sweep", "services"]),
    afterSweep: new AsyncSeriesHook<[FinishedSweep, Services]>(["sweep", "services"]),
    /** A change is about to be kept. Return false, or a reason, to have it undone; anything else lets it pass. */
    acceptChange: createVetoHook(),
    /** A step's edits have passed every guard. A `bestOf` around the step may still drop them. */
    editsCommitted: new SyncHook<[Change, Services]>(["change", "services"]),
    afterStep: new AsyncSeriesHook<[StepReport, Services]>(["step", "services"]),
    afterFlow: new AsyncSeriesHook<[Metrics, Services]>(["metrics", "services"]),
    /** The report is ready. Taps may add to `report.plugins`. */
    report: new AsyncSeriesHook<[Report, Services]>(["report", "services"]),
  });
}

export type Hooks = ReturnType<typeof createHooks>;
