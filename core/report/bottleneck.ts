import type { Report } from "../flow/run/run-report.ts";
import { formatNumber } from "./format.ts";

/** For a run that misses its clock: the period that it reaches, and what limits that. */
export function formatBottleneck({ bottleneck, after }: Report): string | undefined {
  if (bottleneck === undefined) return undefined;
  const { from, to, gateCount, gatesNs, repeaterCount, repeatersNs, wiresNs, overheadNs } = bottleneck;
  const ns = (value: number): string => `${formatNumber(value)} ns`;
  return (
    `The period reached is ${ns(after.periodNs)}, for a clock of ${ns(after.periodNs + after.worstSlackNs)}. ` +
    `It is limited by the path from ${from} to ${to}: ${ns(gatesNs)} in gates (${gateCount}), ${ns(repeatersNs)} in ` +
    `repeaters (${repeaterCount}), ${ns(wiresNs)} in wires, and ${ns(overheadNs)} for launch and capture.`
  );
}
