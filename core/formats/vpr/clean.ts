import { InputError, type Warn } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { mergeNets } from "../../design/edits/gates.ts";
import { type InstanceId, NONE } from "../../design/ids.ts";
import type { Fabric } from "../../design/library/fabric.ts";
import { isFlipFlop, misfitOf } from "../../physical/fpga-grid.ts";

/**
 * Does to a netlist what VPR does before it packs: buffers become wires, and logic that feeds nothing goes. `kept` are
 * the names of instances that stay regardless, since a given packing holds them. Throws if the rest does not fit the fabric.
 */
export function cleanNetlist(
  design: Design,
  fabric: Fabric,
  kept: ReadonlySet<string>,
  file: string,
  warn: Warn,
): void {
  const mayGo = (instance: InstanceId): boolean => !kept.has(design.instanceName(instance));
  for (const buffer of design.instances().filter((one) => design.cellOf(one).repeater === "buffer" && mayGo(one))) {
    const [input, output] = [0, 1].map((index) => design.netOf(design.pinOf(buffer, index)));
    if (input === output) continue;
    design.removeInstance(buffer);
    mergeNets(design, input, output);
  }
  const pending = design.instances();
  for (const instance of pending) {
    if (!design.hasInstance(instance) || !mayGo(instance)) continue;
    const nets = design.cellOf(instance).pins.map((_, index) => design.netOf(design.pinOf(instance, index)));
    if (design.pinCountOf(nets[nets.length - 1]) > 1) continue;
    design.removeInstance(instance);
    for (const net of new Set(nets.filter((one) => one !== NONE))) {
      const driver = design.driverOf(net);
      if (design.pinCountOf(net) === 0) design.removeNet(net);
      else if (driver !== NONE && !design.isPort(driver)) pending.push(design.instanceOf(driver));
    }
  }
  for (const instance of design.instances()) {
    const misfit = misfitOf(design, fabric, instance);
    if (misfit !== undefined) throw new InputError(`${misfit}. Map the netlist to this architecture first.`, { file });
  }
  const undriven = design.nets().find((net) => design.driverOf(net) === NONE);
  if (undriven !== undefined)
    throw new InputError(`Nothing drives the net "${design.netName(undriven)}", so it cannot be routed.`, { file });
  const unclocked = design
    .instances()
    .find((one) => isFlipFlop(design, one) && design.netOf(design.pinOf(one, 0)) === NONE);
  if (unclocked !== undefined)
    warn(
      `The latch "${design.instanceName(unclocked)}" names no clock. It is timed on the global one, but VPR needs a name.`,
      { file },
    );
}
