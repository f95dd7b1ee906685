import type { PinId } from "../../design/ids.ts";
import type { StepContext } from "../step-context.ts";
import type { Tally } from "./passes.ts";

/**
 * Offers every driver to `edit` in topological order, with its timing refreshed, and submits all the edits to the judge
 * at once. If together they do harm, the judge halves them until only the culprits are left out. An edit that leaves
 * the worst slack worse is a culprit whatever the objective says.
 */
export function sweepTogether(
  { timer, judge, random }: StepContext,
  edit: (driver: PinId) => boolean,
  tally: Tally,
): void {
  const editAt = (driver: PinId): boolean => timer.local.refreshDriver(driver) && edit(driver);
  timer.update();
  const floorNs = Math.min(timer.worstSlackNs, 0);
  const holdsSlack = (): boolean => timer.worstSlackNs >= floorNs;
  let edited: PinId[] = [];
  const isKept = judge.attempt(() => {
    edited = timer.topologicalOrder(random).filter((driver) => judge.propose(() => editAt(driver)));
    return edited.length > 0 && holdsSlack();
  });
  tally.tried += edited.length;
  if (isKept) tally.kept += edited.length;
  else if (edited.length > 1) {
    timer.update();
    tally.kept += judge.attemptAll(
      edited.map((driver) => () => editAt(driver)),
      holdsSlack,
    );
  }
}
