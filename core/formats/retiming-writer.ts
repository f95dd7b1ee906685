import type { Design } from "../design/design.ts";
import { flipFlopOf } from "../design/registers.ts";
import { blifNames } from "./logic/blif-writer.ts";

const RETIMING_FORMAT_VERSION = 1;

/** The design's retimings, and the names that they have for those of its registers that its netlist calls otherwise. */
export function writeRetimings(design: Design, isBlif: boolean): string {
  const netNames = isBlif ? blifNames(design).netNames : [];
  const aliases = design
    .instances()
    .filter((instance) => flipFlopOf(design, instance) !== undefined)
    .map((register) => [
      netNames[design.netOf(design.outputOf(register))] ?? design.instanceName(register),
      design.originalNameOf(register),
    ])
    .filter(([written, recorded]) => written !== recorded);
  const { retimings } = design;
  return `${JSON.stringify({ formatVersion: RETIMING_FORMAT_VERSION, aliases: Object.fromEntries(aliases), retimings })}\n`;
}
