/** Figure 4: selects every gate's transforms and their places in the rows in one network, and applies them. */

import type { Cell, InstanceId, PinId, TransformContext } from "tauten";
import { getOrCreate } from "tauten/base";
import { cloneGate, insertBuffer, UNPLACED } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { meanOf } from "../../kit/numbers.ts";
import type { ScopeOptions } from "../common/criticality.ts";
import { starWeights } from "../common/elmore.ts";
import { gateDrivers } from "../common/gates.ts";
import { Layout, movePrices } from "../common/layout.ts";
import { Network } from "../common/network.ts";
import type { GraphHooks } from "../common/option-graph.ts";
import { cornerOf, Replacement } from "../common/replacement.ts";
import { RowGraph } from "../common/row-graph.ts";
import { fittedXUm, type MovePrice, type RowCell } from "../common/row-segments.ts";
import type { Variant } from "./objective.ts";
import { selectVariants } from "./select.ts";
import { cellsOf, centreOf, type Kind, Variants } from "./variants.ts";

/** Each entry into the rows gets this much flow anyway, so that its potential says what one more site there costs. */
const PROBE_SITES = 1e-3;
/** A site that finds no room costs as much as moving its cell this many rows. */
const SPILL_ROWS = 1;

export interface RoundOptions extends ScopeOptions {
  readonly transforms: readonly Kind[];
}

/** Section 7: an option's area enters the legalisation graph at its position, with all the gates out of their rows. */
export function couplingOf(layout: Layout, price: MovePrice, rowCells: readonly (readonly RowCell[])[]): GraphHooks {
  const network = new Network();
  const rowUm = layout.segments.all[0].heightUm;
  const costs = rowCells.map(([{ id }]) =>
    Math.max(price(id, 0, SPILL_ROWS * rowUm)[0], price(id, 0, -SPILL_ROWS * rowUm)[0]),
  );
  const widest = rowCells.flat().reduce((most, { sites }) => Math.max(most, sites), 1);
  const rows = new RowGraph(network, price, widest, meanOf(costs));
  const drains = rowCells.map((own) => {
    const entries = new Map<string, number>();
    return own.map((rowCell) =>
      getOrCreate(entries, [rowCell.xUm, rowCell.yUm].join(), () => {
        const [segment] = layout.segments
          .around({ ...rowCell, sites: 1 })
          .sort((a, b) => Math.abs(a.yUm - rowCell.yUm) - Math.abs(b.yUm - rowCell.yUm));
        return rows.entryAt(segment, fittedXUm(segment, rowCell.xUm, own[0].sites), own[0].sites, PROBE_SITES);
      }),
    );
  });
  return { network, drainOf: (set, option) => drains[set][option] };
}

/** Gives the number of repairs, or undefined if the result cannot be legalised. */
export function transformOnce(
  context: TransformContext,
  options: RoundOptions,
  step: number,
  spareUm2: number,
): number | undefined {
  const { design, timer } = context;
  const index = context.get(SiteIndex);
  const replacement = new Replacement(context, { ...options, lift: "paths" }, starWeights);
  const { criticality, placed, model } = replacement;
  const drivers = gateDrivers(timer, criticality.drivers).filter((driver) =>
    replacement.cells.includes(design.instanceOf(driver)),
  );
  const gates = drivers.map((driver) => design.instanceOf(driver));
  if (gates.length === 0) return undefined;
  const variants = new Variants(context, criticality, drivers, replacement.shifts(step), options.transforms, step);
  const pricesAt = (shifts: Parameters<typeof movePrices>[1]): MovePrice =>
    movePrices((cell) => placed.of(cell), shifts, model, 1);

  const emptied = new Layout(index, gates);
  const sitesOf = (variant: Variant): number => cellsOf(variant).reduce((sum, cell) => sum + emptied.sitesOf(cell), 0);
  const rowCells = variants.options.map((own, set) =>
    own.map((variant) => ({
      id: gates[set],
      sites: sitesOf(variant),
      ...cornerOf(context, gates[set], variant.shift),
    })),
  );
  const { pitchUm, heightUm } = emptied.segments.all[0];
  const { choice, repairs } = selectVariants(
    variants.problem(sitesOf, spareUm2 / (pitchUm * heightUm)),
    variants.options.map((own) =>
      own.map((variant) => ({
        centre: centreOf(variant),
        regular: [variant.replicated, variant.booster, variant.shield],
      })),
    ),
    couplingOf(emptied, pricesAt(new Map()), rowCells),
  );

  // The same choices would fail again after a round that is undone, so a shorter step makes only some of them.
  const changed = [...choice.keys()].filter((set) => choice[set] > 0 && context.random.fraction() < step);
  // The legaliser prices moves on the nets as they were, so it must read them all before any edit.
  const nets = new Map(design.instances().map((cell) => [cell, placed.of(cell)]));
  const shifts = new Map(changed.map((set) => [gates[set], variants.options[set][choice[set]].shift]));
  const price = movePrices((cell) => nets.get(cell) ?? [], shifts, model, 2);
  const layout = new Layout(index, shifts.keys());
  const parents = new Map<number, InstanceId>();
  const lifted = changed.flatMap((set) => {
    const { sinks, shape } = variants.nets[set];
    const cells = [
      gates[set],
      ...apply(context, gates[set], sinks, shape.shielded, variants.options[set][choice[set]]),
    ];
    for (const cell of cells) parents.set(cell, gates[set]);
    return cells.map((cell) => layout.rowCellOf(cell, rowCells[set][choice[set]]));
  });
  const isLegal =
    layout.legalize(lifted, (cell, dxUm, dyUm) => price(parents.get(cell) ?? cell, dxUm, dyUm)) !== undefined;
  return isLegal && lifted.every(({ id }) => design.statusOf(id as InstanceId) !== UNPLACED) ? repairs : undefined;
}

/** Edits the netlist, and gives the cells that it added. They have no places yet. */
function apply(
  { design }: TransformContext,
  gate: InstanceId,
  sinks: readonly PinId[],
  shielded: readonly number[],
  variant: Variant,
): InstanceId[] {
  const { size, replicated = [], booster, shield } = variant;
  const added: InstanceId[] = [];
  const kept = sinks.filter((_, sink) => !replicated.includes(sink));
  design.resize(gate, size.cell as Cell);
  if (replicated.length > 0)
    added.push(
      cloneGate(
        design,
        gate,
        replicated.map((sink) => sinks[sink]),
      ),
    );
  if (booster) added.push(insertBuffer(design, booster.cell as Cell, kept));
  if (shield)
    added.push(
      insertBuffer(
        design,
        shield.cell as Cell,
        shielded.map((sink) => sinks[sink]),
      ),
    );
  return added;
}
