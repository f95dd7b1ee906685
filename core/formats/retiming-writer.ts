import type { Design } from "../design/design.ts";
import { flipFlopOf } from "../design/registers.ts";
import { blifNetNames } from "./logic/blif-writer.ts";

const RETIMING_FORMAT_VERSION = 1;

/** The design's retimings, and the names that they have for those of its registers that its netlist calls otherwise. */
export function writeRetimings(design: Design, isBlif: boolean): string {
  const netNames = isBlif ? blifNetNames(design) : [];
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
