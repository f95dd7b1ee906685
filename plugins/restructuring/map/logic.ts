import { type Design, type InstanceId, type NetId, NONE } from "tauten";
import { getOrCreate } from "tauten/base";
import { type CellPin, canRewire, coverOf, netsOf } from "tauten/design";
import { Aig, type AigLiteral } from "tauten/logic";
import { Builder } from "../common/builder.ts";
import { type Form, formOfCover } from "../common/forms.ts";
import { isRemovableGate } from "../common/window.ts";
import type { Subject } from "./balance.ts";

/** All of a design's logic that may be replaced, as one graph. */
export interface Logic extends Subject {
  readonly gates: readonly InstanceId[];
  /** The net of each input of the graph, and of each output. */
  readonly sources: readonly NetId[];
  readonly targets: readonly NetId[];
}

function isReplaceable(design: Design, instance: InstanceId): boolean {
  const cell = design.cellOf(instance);
  if (!isRemovableGate(design, instance)) return false;
  return netsOf(design, instance).every((net, index) =>
    index < cell.inputCount ? net !== NONE : net === NONE || canRewire(design, net),
  );
}

export function logicOf(design: Design): Logic {
  const builder = new Builder();
  const forms = new Map<CellPin, Form>();
  const literals = new Map<NetId, AigLiteral>();
  const sources: NetId[] = [];
  const literalOf = (net: NetId): AigLiteral =>
    getOrCreate(literals, net, () => {
      if (design.tieOf(net) !== undefined) return design.tieOf(net) ? Aig.TRUE : Aig.FALSE;
      sources.push(net);
      return builder.addInput();
    });
  const gates = new Set(design.instances().filter((instance) => isReplaceable(design, instance)));
  const driven: NetId[] = [];
  for (const gate of inOrder(design, gates)) {
    const cell = design.cellOf(gate);
    const nets = netsOf(design, gate);
    const inputs = nets.slice(0, cell.inputCount).map(literalOf);
    for (let output = cell.inputCount; output < nets.length; output++) {
      if (nets[output] === NONE) continue;
      const form = getOrCreate(forms, cell.pins[output], () => formOfCover(coverOf(cell, output)));
      literals.set(nets[output], builder.build(form, inputs));
      driven.push(nets[output]);
    }
  }
  const targets = driven.filter((net) => design.sinksOf(net).some((pin) => !gates.has(design.instanceOf(pin))));
  return { aig: builder.aig, outputs: targets.map(literalOf), gates: [...gates], sources, targets };
}

/** Each gate after those that feed it. The logic guard has protected a gate of every loop, so there is none here. */
function inOrder(design: Design, gates: ReadonlySet<InstanceId>): InstanceId[] {
  const waiting = new Int32Array(design.instanceIdLimit);
  const fanoutsOf = (gate: InstanceId): InstanceId[] =>
    netsOf(design, gate)
      .slice(design.cellOf(gate).inputCount)
      .flatMap((net) => (net === NONE ? [] : design.sinksOf(net).map((pin) => design.instanceOf(pin))))
      .filter((sink) => gates.has(sink));
  for (const gate of gates) for (const sink of fanoutsOf(gate)) waiting[sink]++;
  const order = [...gates].filter((gate) => waiting[gate] === 0);
  for (const gate of order) for (const sink of fanoutsOf(gate)) if (--waiting[sink] === 0) order.push(sink);
  return order;
}
