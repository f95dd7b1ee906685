import { type InstanceId, NONE, type Timer } from "tauten";
import { canClone } from "tauten/design";
import { cellSymmetriesOf, type Symmetries } from "../../kit/pin-symmetries.ts";
import { inputNetsOf } from "../../kit/pins.ts";

/**
 * For each gate that has equivalents earlier in topological order, all the gates of its kind. Signals are numbered by
 * structural hashing, which sees through repeaters, symmetric inputs and other copies. Repeaters themselves are twins
 * only on one net, since a chain of them repeats its own signal.
 */
export function findTwins(timer: Timer): Map<InstanceId, readonly InstanceId[]> {
  const { design } = timer;
  /** By net: twice the first net that carries its signal, plus 1 if inverted. */
  const signals = Int32Array.from({ length: design.netIdLimit }, (_, net) => 2 * net);

  const kinds = new Map<string, InstanceId[]>();
  const twins = new Map<InstanceId, readonly InstanceId[]>();
  const loopEnds = new Set(timer.loopCuts.map(({ to }) => to));
  for (const driver of timer.topologicalOrder()) {
    const gate = design.instanceOf(driver);
    // Constraints may name a protected gate, so no path may be led around it either. A loop can hold a state.
    if (gate === NONE || !canClone(design, gate) || loopEnds.has(driver)) continue;
    const cell = design.cellOf(gate);
    const nets = inputNetsOf(design, gate);
    if (nets.includes(NONE)) continue;

    const inputs = cell.repeater
      ? nets
      : canonical(
          nets.map((net) => signals[net]),
          cellSymmetriesOf(cell),
        );
    const key = `${cell.family} ${inputs}`;
    const kind = kinds.get(key) ?? [];
    kinds.set(key, kind);
    if (kind.push(gate) > 1) twins.set(gate, kind);
    signals[design.netOf(driver)] = cell.repeater
      ? signals[nets[0]] ^ Number(cell.repeater === "inverter")
      : 2 * design.netOf(design.outputOf(kind[0]));
  }
  return twins;
}

/** Sorts the signals within each class of symmetric inputs, and then the classes that may trade places. */
function canonical(signals: number[], { classes, groups }: Symmetries): number[] {
  for (const members of classes) {
    const sorted = members.map((input) => signals[input]).sort((a, b) => a - b);
    for (const [index, input] of members.entries()) signals[input] = sorted[index];
  }
  for (const exchange of groups) {
    const differing = exchange.find(([a, b]) => signals[a] !== signals[b]);
    if (differing === undefined || signals[differing[0]] < signals[differing[1]]) continue;
    for (const [a, b] of exchange) [signals[a], signals[b]] = [signals[b], signals[a]];
  }
  return signals;
}
