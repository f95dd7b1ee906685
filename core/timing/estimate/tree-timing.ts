/** The driver and the sinks of a repeater tree as plain data, for the algorithms that plan a new tree. */
import type { Design } from "../../design/design.ts";
import type { RepeaterTree } from "../../design/edits/repeater-tree.ts";
import { FALL, type PinId, RISE } from "../../design/ids.ts";
import type { Point } from "../../physical/point.ts";
import type { Limits } from "../limits.ts";
import { Drive, type LocalTiming } from "./local-timing.ts";
import { LinearDriver, type RepeaterLibrary } from "./repeater-models.ts";

/** About this much of a change in slew turns into delay in the gates that follow. */
export const DELAY_PER_SLEW = 0.3;

/** The load, polarity and required time of one sink. */
export interface TreeSink extends Point {
  /** Whether it takes the complement of the root's signal. */
  readonly isInverted: boolean;
  readonly loadFf: number;
  /** Its required time, counted from the root's present arrival, at the nominal slew. */
  readonly requiredNs: number;
}

export function meanSlewNs(local: LocalTiming, pin: PinId): number {
  return (local.slewNs(pin, RISE) + local.slewNs(pin, FALL)) / 2;
}

export function meanArrivalNs(local: LocalTiming, pin: PinId): number {
  return (local.arrivalNs(pin, RISE) + local.arrivalNs(pin, FALL)) / 2;
}

/** By leaf. Each required time includes the delay that the sink would save at the nominal slew. */
export function treeSinksOf(
  tree: RepeaterTree,
  design: Design,
  local: LocalTiming,
  { delayPerSlew, nominalSlewNs }: RepeaterLibrary,
): TreeSink[] {
  return tree.leaves.map((pin, index) => {
    const slewSavingNs = delayPerSlew * (meanSlewNs(local, pin) - nominalSlewNs);
    const requiredNs = meanArrivalNs(local, pin) - meanArrivalNs(local, tree.root) + local.slackNs(pin) + slewSavingNs;
    return {
      xUm: design.pinXUm(pin),
      yUm: design.pinYUm(pin),
      isInverted: tree.inversions[index],
      loadFf: local.pinLoadFf(pin),
      requiredNs: Number.isNaN(requiredNs) ? Infinity : requiredNs,
    };
  });
}

/** A linear model of a driver around its present load. Its delay is the change from the present one. */
export function modelDriver(driver: PinId, local: LocalTiming, limits: Limits): LinearDriver {
  const drive = new Drive();
  local.measureDrive(driver, drive);
  const { delayNsPerFf, slewNsPerFf } = drive;
  return new LinearDriver(
    { atZero: [RISE, FALL].map((edge) => -delayNsPerFf[edge] * local.loadFf(driver, edge)), slopes: delayNsPerFf },
    {
      atZero: [RISE, FALL].map((edge) => local.slewNs(driver, edge) - slewNsPerFf[edge] * local.loadFf(driver, edge)),
      slopes: slewNsPerFf,
    },
    limits.maxLoadFf(driver),
    limits.maxFanout(driver),
  );
}
