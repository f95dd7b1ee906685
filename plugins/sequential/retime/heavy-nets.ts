import { type Cell, RISE, type Timer } from "tauten";
import { LATE } from "tauten/design";
import type { LagConstraint, SequentialCircuit } from "tauten/retiming";

/** A net is heavy if it would slow the strongest flip-flop by more than this share of its delay. */
const MAX_SLOWDOWN = 1 / 3;
/** The load at which a flip-flop's drive is measured, in its own input capacitances. */
const PROBE_FANOUT = 10;

function maxLoadFf({ local }: Timer, { arcs, pins }: Cell): number {
  const arc = arcs.find(({ kind }) => kind === "launch");
  if (arc === undefined) return Infinity;
  const delayNs = (loadFf: number): number =>
    Math.max(...arc.delayNs.map((table, at) => (table ? local.model.gateDelayNs(arc, at, 0, loadFf, LATE) : 0)));
  const probeFf = PROBE_FANOUT * pins[0].capacitanceFf;
  return (MAX_SLOWDOWN * delayNs(0) * probeFf) / (delayNs(probeFf) - delayNs(0));
}

/**
 * The plan gives every register the same delay, which is far from true of one that takes a strong buffer's load.
 * These constraints let registers pass over such nets, but not stop on them.
 */
export function sparingHeavyNets(timer: Timer, { graph, sinkOf }: SequentialCircuit): LagConstraint[] {
  const { design, local } = timer;
  if (design.library.traits.logic !== undefined) return [];
  const inUse = new Set(design.instances().map((instance) => design.cellOf(instance)));
  const flipFlops = [...inUse].flatMap((cell) => (cell.storage?.flipFlop ? design.library.sizesOf(cell) : []));
  const limitFf = Math.max(...flipFlops.map((cell) => maxLoadFf(timer, cell)));
  return sinkOf.flatMap((pin, edge) =>
    graph.registers[edge] === 0 && local.carriesData(pin) && local.loadFf(pin, RISE) > limitFf
      ? { vertex: graph.to[edge], other: graph.from[edge], most: 0 }
      : [],
  );
}
