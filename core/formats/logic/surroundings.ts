import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { RISE } from "../../design/ids.ts";
import { referenceInverter } from "./pin-timing.ts";

const zeros = (): number[] => [0, 0, 0, 0];

/**
 * Gives a network from BLIF or bench what its constraints leave out. Without a clock it gets one of no length, on which
 * inputs and registers start and outputs and registers are due, so that the period is the longest path's delay.
 */
export function completeConstraints(design: Design): void {
  const { constraints, library } = design;
  const clock = constraints.clocks.length === 0 ? instantClock() : undefined;
  if (clock !== undefined) constraints.clocks.push(clock);
  constraints.globalClock = constraints.clocks[0];
  // With free inputs, duplicating their fanouts would cost nothing.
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
