/** An FPGA's routing is buffered at every switch, so a connection's delay depends only on where its two ends are. */
import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { Fabric } from "../../design/library/fabric.ts";
import { areOnOneTile, isFlipFlop, lutBefore } from "../../physical/fpga-grid.ts";
import type { DelayModel } from "./delay-model.ts";
import { NS_PER_OHM_FF } from "./loads.ts";
import type { WireModel } from "./wire-model.ts";

/** Makes each net a star, in which a branch's time constant is its connection's delay. */
export function fabricWires(design: Design, fabric: Fabric): WireModel {
  return {
    build(net, tree) {
      const driver = design.driverOf(net);
      tree.reset(driver);
      for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
        if (pin !== driver) tree.add(0, pin, connectionNs(design, fabric, driver, pin) / NS_PER_OHM_FF, 1);
    },
  };
}

/** Uses those time constants as wire delays, unchanged. */
export const fabricDelays: Partial<DelayModel> = { wireDelayNs: (elmoreNs) => elmoreNs, sinkSlewNs: () => 0 };

function connectionNs(design: Design, { delays, wireNs }: Fabric, driver: PinId, sink: PinId): number {
  const from = design.instanceOf(driver);
  const to = design.instanceOf(sink);
  const endsAtFlipFlop = to !== NONE && isFlipFlop(design, to);
  if (endsAtFlipFlop && (design.cellPinOf(sink).isClock || lutBefore(design, to) !== NONE)) return 0;
  const wireLutNs = endsAtFlipFlop ? delays.lutNs : 0;
  const dx = Math.abs(design.pinXUm(driver) - design.pinXUm(sink));
  const dy = Math.abs(design.pinYUm(driver) - design.pinYUm(sink));
  const isPlaced = !Number.isNaN(dx);
  if (isPlaced && from !== NONE && to !== NONE && areOnOneTile(design, from, to))
    return delays.withinClusterNs + wireLutNs;
  const leavingNs = from === NONE ? delays.inputPadNs : delays.outOfClusterNs;
  const enteringNs = to === NONE ? delays.outputPadNs : delays.intoClusterNs + wireLutNs;
  // Until they are placed, blocks are taken to be neighbours.
  return leavingNs + (isPlaced ? wireNs(dx, dy) : wireNs(1, 0)) + enteringNs;
}
