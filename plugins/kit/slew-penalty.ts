/** Slew counted as the delay that it causes in the next gate, at one rate for the whole library. */

import { FALL, type PinId, RISE } from "tauten";
import { type Arc, LATE } from "tauten/design";
import { DELAY_PER_SLEW, type DelayModel, type Drive, type LocalTiming, meanSlewNs } from "tauten/timing";

/** An arc's delay, plus the penalty of its output's slew beyond the nominal. */
export function effectiveDelayNs(
  model: DelayModel,
  arc: Arc,
  transition: number,
  slewNs: number,
  loadFf: number,
  delayPerSlew = DELAY_PER_SLEW,
  nominalSlewNs = 0,
): number {
  return (
    model.gateDelayNs(arc, transition, slewNs, loadFf, LATE) +
    delayPerSlew * (model.gateSlewNs(arc, transition, slewNs, loadFf, LATE) - nominalSlewNs)
  );
}

/** What a femtofarad more costs every path through a driver, on the worse edge. `drive` is scratch space. */
export function effectiveNsPerFf(local: LocalTiming, driver: PinId, drive: Drive): number {
  const { delayNsPerFf, slewNsPerFf } = drive;
  local.measureDrive(driver, drive);
  return Math.max(
    delayNsPerFf[RISE] + DELAY_PER_SLEW * slewNsPerFf[RISE],
    delayNsPerFf[FALL] + DELAY_PER_SLEW * slewNsPerFf[FALL],
  );
}

/** The delay that a pin's slew causes beyond what `baseSlewNs` would. */
export function slewPenaltyNs(
  local: LocalTiming,
  pin: PinId,
  baseSlewNs: number,
  delayPerSlew = DELAY_PER_SLEW,
): number {
  return delayPerSlew * (meanSlewNs(local, pin) - baseSlewNs);
}

/** A sink's slack after a local update, whose required times still assume the old slew. */
export function slackAfterSlewChangeNs(
  local: LocalTiming,
  sink: PinId,
  oldSlewNs: number,
  delayPerSlew = DELAY_PER_SLEW,
): number {
  return local.slackNs(sink) - slewPenaltyNs(local, sink, oldSlewNs, delayPerSlew);
}
