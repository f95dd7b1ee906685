import { LATE, NONE, type PinId } from "../../design/ids.ts";
import { addViolations } from "../electrical-limits.ts";
import { IDEAL_CLOCK } from "../graph/graph.ts";
import { engineOf } from "../incremental-timer.ts";
import type { Limits, LimitViolation } from "../limits.ts";
import type { Timer } from "../timer.ts";
import { clocksAt, entriesAt } from "./entries.ts";

/**
 * The limits that clock nets exceed. They are kept apart from `Limits.violations`, which steps try to cure, because no
 * step edits a clock net. A net with only ideal clocks stands for a tree that is yet to be built, so it is only counted.
 */
export function checkClockNets(timer: Timer, limits: Limits): { violations: LimitViolation[]; idealNetCount: number } {
  const { design, local } = timer;
  const engine = engineOf(timer);
  const { store } = engine.update(LATE);
  const violations: LimitViolation[] = [];
  let idealNetCount = 0;
  timer.updateArrivals();
  for (let driver = 0 as PinId; driver < design.pinIdLimit; driver++) {
    if (!design.hasPin(driver) || local.driverOf(driver) !== driver || local.carriesData(driver)) continue;
    if (design.netOf(driver) === NONE || engine.graph.arcs.valueAt(driver) !== undefined) continue;
    // A clock may start, or become propagated, at a load pin. A generated clock's source path is timed too.
    const isTimedAt = (pin: PinId): boolean => clocksAt(engine, LATE, pin).some(({ tag }) => tag.isPropagated);
    const isSourcePath = entriesAt(engine, LATE, driver).some(
      (entry) => engine.tags.of(store.key[entry]).kind === "source",
    );
    const isIdeal =
      engine.graph.role[driver] === IDEAL_CLOCK ||
      (engine.graph.clocks.reaches(driver) && !isSourcePath && !design.pinsOn(design.netOf(driver)).some(isTimedAt));
    if (isIdeal) idealNetCount++;
    else addViolations(timer, limits, driver, violations);
  }
  return { violations, idealNetCount };
}
