import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { RISE } from "../../design/ids.ts";
import { referenceInverter } from "./pin-timing.ts";

const zeros = (): number[] => [0, 0, 0, 0];

/**
 * Gives a network from BLIF or bench default constraints. Without a clock it gets one of period zero, which launches
 * inputs and registers and captures outputs and registers, so that the achieved period is the longest path's delay.
 */
export function completeConstraints(design: Design): void {
  const { constraints, library } = design;
  const clock = constraints.clocks.length === 0 ? instantClock() : undefined;
  if (clock !== undefined) constraints.clocks.push(clock);
  constraints.globalClock = constraints.clocks[0];
  // Without a driving cell, an input could take any load at no cost, and cloning its fanouts would be free.
  const cell = referenceInverter(library) ?? library.cells.find(({ repeater }) => repeater === "inverter");
  for (const { pin, direction } of design.ports) {
    const port = constraints.port(pin);
    const delays = direction === "input" ? port.inputDelays : port.outputDelays;
    if (clock !== undefined && delays.length === 0) delays.push({ clock, clockEdge: RISE, delayNs: zeros() });
    if (cell === undefined) continue;
    if (direction === "input" && !port.drivingCells.some(Boolean))
      port.drivingCells.fill({ cell, fromPin: 0, pin: 1, inputSlewNs: [0, 0] });
    if (direction === "output" && !port.pinLoadFf.some(Boolean)) port.pinLoadFf.fill(cell.pins[0].capacitanceFf);
  }
}

function instantClock(): Clock {
  return {
    name: "global",
    periodNs: 0,
    edgeNs: [0, 0],
    sources: [],
    isPropagated: false,
    latencyNs: zeros(),
    sourceLatencyNs: zeros(),
    slewNs: zeros(),
    uncertaintyNs: [0, 0],
    uncertaintyFromNs: new Map(),
  };
}
