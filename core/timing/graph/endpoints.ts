import { FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Check } from "../../design/library/cell.ts";
import { Table } from "../../design/library/table.ts";
import { DATA, type TimingGraph } from "./graph.ts";

/** The pins at which paths end: outputs, pins with timing checks, and the enables of clock gates. */
export class Endpoints {
  /** In the order of their ids. */
  pins: PinId[] = [];
  /** By pin: 1 for an endpoint, 2 for a pin that clocks a check. */
  marks: Uint8Array = new Uint8Array(0);
  /** By pin: an endpoint's position in `pins`. */
  positions: Int32Array = new Int32Array(0);
  private readonly gatingChecks = new Map<InstanceId, Check[]>();

  constructor(private readonly graph: TimingGraph) {}

  has(pin: PinId): boolean {
    return pin < this.marks.length && (this.marks[pin] & 1) !== 0;
  }

  clocksChecks(pin: PinId): boolean {
    return pin < this.marks.length && (this.marks[pin] & 2) !== 0;
  }

  checksOf(instance: InstanceId): readonly Check[] {
    const checks = this.graph.arcs.checksOf(instance);
    return checks.length > 0 ? checks : (this.gatingChecks.get(instance) ?? checks);
  }

  /** Whether the instance is an ordinary gate with inferred clock-gating checks. */
  gatesClock(instance: InstanceId): boolean {
    return this.gatingChecks.has(instance);
  }

  rebuild(): void {
    const { design, arcs } = this.graph;
    this.marks = new Uint8Array(design.pinIdLimit);
    this.gatingChecks.clear();
    for (const { pin, direction } of design.ports)
      if (direction !== "input" && !arcs.isBlocked(pin)) this.marks[pin] = 1;
    for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
      if (!design.hasInstance(instance)) continue;
      this.inferGatingChecks(instance);
      const disabled = design.constraints.disabledArcs.get(instance) ?? [];
      // Checks that constants rule out count too, since another size of the cell may have other conditions.
      for (const { pin, clockPin } of this.gatingChecks.get(instance) ?? design.cellOf(instance).checks) {
        if (disabled.some(({ from, to }) => (from < 0 || from === clockPin) && (to < 0 || to === pin))) continue;
        if (arcs.isBlocked(design.pinOf(instance, pin)) || arcs.isBlocked(design.pinOf(instance, clockPin))) continue;
        this.marks[design.pinOf(instance, pin)] |= 1;
        this.marks[design.pinOf(instance, clockPin)] |= 2;
      }
    }
    this.pins = [];
    this.positions = new Int32Array(design.pinIdLimit);
    for (let pin = 0 as PinId; pin < design.pinIdLimit; pin++)
      if (this.has(pin)) this.positions[pin] = this.pins.push(pin) - 1;
  }

  /** An enable may change only while the clock holds the gate's output: low for an AND, high for an OR. */
  private inferGatingChecks(instance: InstanceId): void {
    const { design, role, vertexOf } = this.graph;
    const cell = design.cellOf(instance);
    if (cell.checks.length > 0) return;
    if (!cell.isCombinational || cell.inputCount < 2 || role[vertexOf[design.outputOf(instance)]] === DATA) return;
    const inputs = Array.from({ length: cell.inputCount }, (_, index) => index);
    const carriesClock = (index: number): boolean => {
      const vertex = vertexOf[design.pinOf(instance, index)];
      return vertex !== NONE && role[vertex] !== DATA;
    };
    const margins = design.constraints.clockGatingMarginNs.map((marginNs) => Table.of([], [], () => marginNs));
    const checks = inputs.filter(carriesClock).flatMap((clockPin) => {
      const holdsOutput = (level: number): boolean =>
        cell.pins[cell.inputCount].function?.given({ care: 1 << clockPin, value: level << clockPin }).constant !==
        undefined;
      if (holdsOutput(0) === holdsOutput(1)) return [];
      const opening = holdsOutput(0) ? RISE : FALL;
      return inputs
        .filter((index) => !carriesClock(index))
        .flatMap((pin): Check[] => [
          { kind: "setup", pin, clockPin, clockEdge: opening, marginNs: margins.slice(0, 2) },
          { kind: "hold", pin, clockPin, clockEdge: 1 - opening, marginNs: margins.slice(2) },
        ]);
    });
    if (checks.length > 0) this.gatingChecks.set(instance, checks);
  }
}
