import { type Cell, type Design, EditError, type InstanceId, type NetId, NONE } from "tauten";
import { canRewire, netsOf } from "tauten/design";
import { Aig } from "tauten/logic";
import type { NetworkMapping } from "tauten/optimize";
import { type Legalizer, type Point, placeAt, pointOf } from "tauten/physical";
import { hasPort } from "../../kit/pins.ts";
import { functionOf } from "../common/matches.ts";
import type { Logic } from "./logic.ts";

/** Replaces a design's logic by a mapping of its outputs that are not constant. `cells` are the usable ones, smallest first. */
export class Installation {
  private readonly added: InstanceId[] = [];

  constructor(
    private readonly design: Design,
    private readonly cells: readonly Cell[],
  ) {}

  /** `values` has the constant of each output that is one. Returns the new gates, each after those that feed it. */
  run(logic: Logic, values: readonly (boolean | undefined)[], { gates, outputs }: NetworkMapping): InstanceId[] {
    const { design } = this;
    const targets = logic.targets.filter((_, index) => values[index] === undefined);
    const inner = new Set(logic.gates.flatMap((gate) => netsOf(design, gate).slice(design.cellOf(gate).inputCount)));
    for (const gate of logic.gates) design.removeInstance(gate);
    const nets = [...logic.sources];
    // A gate drives the original net of its signal, so that the name is kept. Nets with a port come first.
    for (const isAtPort of [true, false])
      for (const [index, net] of targets.entries()) if (hasPort(design, net) === isAtPort) nets[outputs[index]] ??= net;
    for (const [index, { cell, inputs }] of gates.entries()) {
      const signal = logic.sources.length + index;
      nets[signal] ??= design.addNet();
      this.add(cell, [...inputs.map((input) => nets[input]), nets[signal]]);
    }
    for (const [index, net] of targets.entries()) {
      const gate = gates[outputs[index] - logic.sources.length];
      const source = nets[outputs[index]];
      if (source === net) continue;
      // Ports keep a net each. A second copy of the gate takes less time than a buffer behind the first.
      if (!hasPort(design, net) && canRewire(design, source))
        for (const pin of design.pinsOn(net)) design.connect(pin, source);
      else if (gate === undefined) this.buffer(source, net);
      else this.add(gate.cell, [...gate.inputs.map((input) => nets[input]), net]);
    }
    for (const [index, net] of logic.targets.entries()) if (values[index] !== undefined) this.tie(net, values[index]);
    for (const net of inner) if (net !== NONE && design.pinCountOf(net) === 0) design.removeNet(net);
    return this.added;
  }

  private add(cell: Cell, nets: readonly NetId[]): void {
    const { design } = this;
    const gate = design.addInstance(cell);
    for (const [index, net] of nets.entries()) design.connect(design.pinOf(gate, index), net);
    this.added.push(gate);
  }

  private buffer(source: NetId, net: NetId): void {
    const [buffer, inverter] = ["buffer", "inverter"].map((kind) =>
      this.cells.find(({ repeater }) => repeater === kind),
    );
    const between = buffer === undefined ? this.design.addNet() : net;
    this.add((buffer ?? inverter) as Cell, [source, between]);
    if (buffer === undefined) this.add(inverter as Cell, [between, net]);
  }

  /** Without a tie cell, the sinks go to a net that is held at the value. */
  private tie(net: NetId, value: boolean): void {
    const { design } = this;
    const cell = this.cells.find((one) => one.inputCount === 0 && functionOf(one).constant === value);
    if (cell !== undefined) this.add(cell, [net]);
    else {
      const tied = design.addNet(undefined, value);
      for (const pin of design.pinsOn(net)) design.connect(pin, tied);
    }
  }
}

export function constantOf(literal: number): boolean | undefined {
  return literal === Aig.TRUE ? true : literal === Aig.FALSE ? false : undefined;
}

/** Puts each new gate amid its neighbours, by averaging from the placed pins inward, and then on a legal site. */
export function placeAmidNeighbours(design: Design, legalizer: Legalizer, gates: readonly InstanceId[]): void {
  const points = new Map<InstanceId, Point>();
  const backward = gates.toReversed();
  for (const gate of [gates, backward, gates, backward, gates, backward].flat()) {
    let [count, xUm, yUm] = [0, 0, 0];
    for (const [index, net] of netsOf(design, gate).entries()) {
      const pins = index < design.cellOf(gate).inputCount ? [design.driverOf(net)] : design.sinksOf(net);
      for (const pin of pins.filter((one) => one !== NONE)) {
        const point = points.get(design.instanceOf(pin)) ?? pointOf(design, pin);
        if (!Number.isNaN(point.xUm)) [count, xUm, yUm] = [count + 1, xUm + point.xUm, yUm + point.yUm];
      }
    }
    if (count > 0) points.set(gate, { xUm: xUm / count, yUm: yUm / count });
  }
  for (const gate of gates)
    if (!placeAt(design, legalizer, gate, points.get(gate) ?? { xUm: 0, yUm: 0 }))
      throw new EditError("The rows have no room for the mapped gates.");
}
