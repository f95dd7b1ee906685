import type { Design } from "../design/design.ts";
import { type InstanceId, NONE } from "../design/ids.ts";
import { blifNames } from "./logic/blif-writer.ts";
import { jsonText } from "./write-files.ts";

const BLOCKS_FORMAT_VERSION = 1;

/** As hMETIS writes a partition: a line for each instance, in order, with its block or −1. */
export function writePart(design: Design): string {
  return design
    .instances()
    .map((instance) => `${design.blockOf(instance)}\n`)
    .join("");
}

/** Each instance's and port's block, by name. In BLIF an instance has no name but that of the net that it drives. */
export function writeBlocks(design: Design, isBlif: boolean): string {
  const netNames = isBlif ? blifNames(design).netNames : [];
  const nameOf = (instance: InstanceId): string => {
    const output = design.outputOf(instance);
    return (output === NONE ? undefined : netNames[design.netOf(output)]) ?? design.instanceName(instance);
  };
  const assigned = (entries: [string, number][]) => Object.fromEntries(entries.filter(([, block]) => block !== NONE));
  return jsonText({
    formatVersion: BLOCKS_FORMAT_VERSION,
    crossingDelay: design.crossingDelayNs,
    instances: assigned(design.instances().map((instance) => [nameOf(instance), design.blockOf(instance)])),
    ports: assigned(design.ports.map(({ name, pin }) => [name, design.blockOfPin(pin)])),
  });
}
