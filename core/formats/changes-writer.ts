/** Writes the edits since a baseline as a script of OpenROAD's commands. */
import { ADDED, type Baseline, MOVED, RESIZED } from "../design/history/baseline.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import { FIXED, UNPLACED } from "../design/layout/floorplan.ts";

/** OpenROAD's names, in the order of `ORIENTATIONS`. */
const ORIENTATION_NAMES = ["R0", "MY", "MX", "R180", "R90", "MXR90", "MYR90", "R270"];

/** A Tcl word that is `text`, whatever is in it. */
export function tclWord(text: string): string {
  return `"${text.replace(/[\\"$[\]{}]/g, "\\$&").replace(/\p{Cc}/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;
}

/** The commands for the netlist find a name as it is, but `place_inst` needs it as a DEF spells it. */
function spelt(name: string): string {
  return name.replace(/[\\[\]]/g, "\\$&");
}

export function writeChanges(baseline: Baseline): string {
  const { design, instanceNames, netNames } = baseline;
  const lines = ["# Replays Tauten's edits on the design that it read. Positions are in microns."];
  const say = (command: string, ...names: string[]): number => lines.push([command, ...names.map(tclWord)].join(" "));
  const formerNets = baseline.netsOfPins();
  const formerNetOf = (pin: PinId): NetId => (formerNets[pin] ?? NONE) as NetId;
  const rewired = Array.from({ length: design.pinIdLimit }, (_, pin) => pin as PinId).filter(
    (pin) => design.hasPin(pin) && design.netOf(pin) !== formerNetOf(pin),
  );
  const changed = (bits: number): InstanceId[] =>
    design.instances().filter((instance) => baseline.changesTo(instance) & bits);

  for (const pin of rewired)
    if (formerNetOf(pin) !== NONE) say("disconnect_pin", netNames[formerNetOf(pin)] ?? "", design.pinName(pin));
  for (const [instance, name] of instanceNames.entries())
    if (name !== undefined && !design.hasInstance(instance as InstanceId)) say("delete_instance", name);
  for (const [net, name] of netNames.entries())
    if (name !== undefined && !design.hasNet(net as NetId)) say("delete_net", name);
  for (const instance of changed(RESIZED))
    say("replace_cell", design.instanceName(instance), design.cellOf(instance).name);
  for (const instance of changed(ADDED))
    say("make_instance", design.instanceName(instance), design.cellOf(instance).name);
  for (const net of design.nets()) if (netNames[net] === undefined) say("make_net", design.netName(net));
  for (const pin of rewired)
    if (design.netOf(pin) !== NONE) say("connect_pin", design.netName(design.netOf(pin)), design.pinName(pin));
  for (const instance of changed(ADDED | MOVED).filter((one) => design.statusOf(one) !== UNPLACED)) {
    const { xDbu, yDbu, orientation } = design.spotOf(instance);
    const place = `-location {${xDbu / design.dbuPerUm} ${yDbu / design.dbuPerUm}} -orientation ${ORIENTATION_NAMES[orientation]}`;
    lines.push(
      `place_inst -name ${tclWord(spelt(design.instanceName(instance)))} ${place} -status ${design.statusOf(instance) === FIXED ? "LOCKED" : "PLACED"}`,
    );
  }
  return `${lines.join("\n")}\n`;
}
