/** `design.retiming.json`: the design's retimings, and their names for registers that the netlist names differently. */
import { StoredFormat } from "../base/stored-format.ts";
import type { Design } from "../design/design.ts";
import { flipFlopOf } from "../design/edits/registers.ts";
import type { RetimingRecord } from "../design/history/retiming-record.ts";
import { blifNames } from "./logic/blif-writer.ts";

export const RETIMING_FORMAT = new StoredFormat("record of retimings");

export interface RetimingFile {
  readonly formatVersion: number;
  readonly aliases: Readonly<Record<string, string>>;
  readonly retimings: readonly RetimingRecord[];
}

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
  const file: RetimingFile = {
    formatVersion: RETIMING_FORMAT.version,
    aliases: Object.fromEntries(aliases),
    retimings,
  };
  return `${JSON.stringify(file)}\n`;
}

/** Gives a netlist that was read back the history that was written with it. */
export function restoreRetimings(design: Design, { aliases, retimings }: RetimingFile): void {
  for (const record of retimings) design.recordRetiming(record);
  for (const register of design.instances()) {
    const name = design.instanceName(register);
    if (Object.hasOwn(aliases, name)) design.markAsCopy(register, aliases[name]);
  }
}
