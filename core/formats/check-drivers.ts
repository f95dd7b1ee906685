import type { Design } from "../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../design/ids.ts";
import type { Findings, Mark } from "./findings.ts";
import { SUPPLY_PIN } from "./lookup.ts";

/** Notes the nets whose value a netlist leaves undefined: those with no driver, and those whose drivers can fight. */
export function checkDrivers(design: Design, findings: Findings, markOf: (pin: PinId) => Mark): void {
  for (const net of design.nets()) {
    const driverCount = design.driverCountOf(net);
    const isTied = design.tieOf(net) !== undefined;
    if (driverCount + Number(isTied) === 1 || design.pinCountOf(net) === 0) continue;
    const name = design.netName(net);
    const pins = design.pinsOn(net);
    if (driverCount === 0) {
      const sink = pins.find((pin) => design.isPort(pin) || design.cellOf(design.instanceOf(pin)).hasTiming);
      if (sink !== undefined) findings.note("Nothing drives the net %, so no path starts there.", name, markOf(sink));
      continue;
    }
    const drivers = pins.filter((pin) => design.drives(pin) && directionOf(design, pin) !== "inout");
    const steady = drivers.find((pin) => design.isPort(pin) || !design.cellPinOf(pin).isTristate);
    if (steady === undefined || SUPPLY_PIN.test(name)) continue;
    const rival = drivers.find((pin) => pin !== steady && !areParallel(design, pin, steady));
    if (isTied) findings.note("The net % has a driver, but is also tied to a constant.", name, markOf(steady));
    else if (rival !== undefined)
      findings.note("The net % has several drivers that can conflict. It is timed by the worst.", name, markOf(rival));
  }
}

function directionOf(design: Design, pin: PinId): string {
  return (design.isPort(pin) ? design.portOf(pin) : design.cellPinOf(pin)).direction;
}

/** Gates of one kind with the same inputs always agree, and are joined on purpose, for strength. */
function areParallel(design: Design, a: PinId, b: PinId): boolean {
  const [one, other] = [design.instanceOf(a), design.instanceOf(b)];
  if (one === NONE || other === NONE || design.indexOf(a) !== design.indexOf(b)) return false;
  const cell = design.cellOf(one);
  const netAt = (instance: InstanceId, index: number): number => design.netOf(design.pinOf(instance, index));
  return (
    cell.family === design.cellOf(other).family &&
    cell.pins.slice(0, cell.inputCount).every((_, index) => netAt(one, index) === netAt(other, index))
  );
}
