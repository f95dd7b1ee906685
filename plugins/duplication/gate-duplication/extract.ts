import { NONE, type PinId, type Timer } from "tauten";
import { type Arc, canClone } from "tauten/design";
import { Drive } from "tauten/timing";
import { slopeBetween } from "../../kit/linear-gate.ts";
import { latestArrivalNs } from "../../kit/pin-timing.ts";
import { fanoutOf } from "../../kit/pins.ts";
import { effectiveDelayNs, effectiveNsPerFf } from "../../kit/slew-penalty.ts";
import type { Gate, Pin } from "./stages.ts";

export interface Extract {
  readonly gates: Gate[];
  /** By gate: the design's pin for each of its own. */
  readonly pins: PinId[][];
}

/**
 * The design in the paper's model. β is the slope of an arc's delay at the present slew and load, the worse of rise and
 * fall. α is whatever then gives each pin the timer's own slack, so it takes in wires, edges and constraints.
 */
export function extractGates(timer: Timer): Extract {
  const { design, local } = timer;
  const extract: Extract = { gates: [], pins: [] };
  const gateOf = new Int32Array(design.pinIdLimit).fill(-1);
  const isInside = new Uint8Array(design.pinIdLimit);
  const drive = new Drive();

  /** When the pin's driver must switch. */
  function requiredNs(pin: PinId): number {
    const [driver, slackNs] = [local.driverOf(pin), local.slackNs(pin)];
    return slackNs < Infinity ? latestArrivalNs(local, driver) + slackNs : Infinity;
  }

  function slopeOf(input: PinId, arc: Arc, output: PinId): number {
    let steepest = 0;
    for (let transition = 0; transition < 4; transition++) {
      if (arc.delayNs[transition] === undefined) continue;
      const slewNs = local.slewNs(input, transition >> 1);
      const timeNs = (loadFf: number): number => effectiveDelayNs(local.model, arc, transition, slewNs, loadFf);
      const loadFf = local.loadFf(output, transition & 1) || 1;
      steepest = Math.max(steepest, slopeBetween(loadFf / 2, loadFf, timeNs));
    }
    return steepest;
  }

  function inputOf(pin: PinId, share: number, intrinsicNs: number, nsPerFf: number): Pin {
    const driver = gateOf[local.driverOf(pin)];
    return { driver, loadFf: share * local.pinLoadFf(pin), slackNs: local.slackNs(pin), intrinsicNs, nsPerFf };
  }

  function addGate(output: PinId, arcs: readonly Arc[]): void {
    const instance = design.instanceOf(output);
    const sinks = fanoutOf(design, output);
    const dueNs = sinks.reduce((least, sink) => Math.min(least, requiredNs(sink)), Infinity);
    const loadFf = sinks.reduce((sum, sink) => sum + local.pinLoadFf(sink), 0);
    const { pins, inputCount } = design.cellOf(instance);
    const inputs = arcs.map((arc) => design.pinOf(instance, arc.from));
    const modelled = inputs.map((input, index) => {
      const nsPerFf = slopeOf(input, arcs[index], output);
      isInside[input] = 1;
      // Each output of a cell is a gate of its own, and they share the load of the cell's inputs.
      return inputOf(input, 1 / (pins.length - inputCount), dueNs - requiredNs(input) - nsPerFf * loadFf, nsPerFf);
    });
    extract.gates.push({ pins: modelled, canDuplicate: canClone(design, instance) });
    extract.pins.push(inputs);
  }

  function addSource(driver: PinId): void {
    const nsPerFf = Math.max(effectiveNsPerFf(local, driver, drive), 0);
    const pin = { driver: -1, loadFf: 0, slackNs: local.slackNs(driver), intrinsicNs: 0, nsPerFf };
    extract.gates.push({ pins: [pin], canDuplicate: false });
    extract.pins.push([]);
  }

  timer.update();
  const drivers = timer
    .topologicalOrder()
    .filter((driver) => local.carriesData(driver) && local.slackNs(driver) < Infinity);
  for (const driver of drivers) {
    const instance = design.instanceOf(driver);
    const arcs = (instance === NONE ? [] : local.arcsOf(instance)).filter(({ from, to, kind }) => {
      const input = design.pinOf(instance, from);
      return (
        kind === "logic" &&
        to === design.indexOf(driver) &&
        requiredNs(input) < Infinity &&
        gateOf[local.driverOf(input)] >= 0
      );
    });
    if (arcs.length > 0) addGate(driver, arcs);
    else addSource(driver);
    gateOf[driver] = extract.gates.length - 1;
  }
  for (const sink of drivers.flatMap((driver) => fanoutOf(design, driver)).filter((pin) => isInside[pin] === 0)) {
    extract.gates.push({ pins: [inputOf(sink, 1, 0, 0)], requiredNs: requiredNs(sink), canDuplicate: false });
    extract.pins.push([sink]);
  }
  return extract;
}
