/** One round of incremental placement, in the steps that flow-place and power-constrained-place put together differently. */
import { type InstanceId, Limits, NONE, type TransformContext, Type } from "tauten";
import { type Point, SiteIndex } from "tauten/physical";
import { type NetModel, placeAnalytically, type Shifts } from "./analytical.ts";
import { Criticality, type ScopeOptions, scopeOptions } from "./criticality.ts";
import type { PinWeights } from "./elmore.ts";
import { Layout, movePrices } from "./layout.ts";
import { type PlacedNet, PlacedNets } from "./placed-nets.ts";
import { roundsOption } from "./rounds.ts";

export const replacementOptions = {
  ...scopeOptions,
  lift: Type.Enum(["paths", "nets"], {
    default: "paths",
    description: "Whether to move the cells on the near-critical paths, or all cells on their nets.",
  }),
  rounds: roundsOption(20),
};

export interface ReplacementOptions extends ScopeOptions {
  readonly lift: "paths" | "nets";
}

/** κ, the power of allocated slack in the legaliser's costs. */
const LEGALISING_EXPONENT = 2;

export function cornerOf({ design }: TransformContext, cell: InstanceId, shift?: Point): Point {
  return {
    xUm: design.xDbu(cell) / design.dbuPerUm + (shift?.xUm ?? 0),
    yUm: design.yDbu(cell) / design.dbuPerUm + (shift?.yUm ?? 0),
  };
}

export class Replacement {
  readonly criticality: Criticality;
  readonly cells: readonly InstanceId[];
  readonly nets: readonly PlacedNet[];
  readonly placed: PlacedNets;
  readonly model: NetModel;

  constructor(
    private readonly context: TransformContext,
    options: ReplacementOptions,
    weightsOf: PinWeights,
    uwPerFf?: Float64Array,
  ) {
    const { design, timer } = context;
    this.criticality = new Criticality(timer, options);
    const pins = this.criticality.drivers.flatMap((driver) =>
      options.lift === "nets" ? design.pinsOn(design.netOf(driver)) : driver,
    );
    this.cells = [...new Set(pins.map((pin) => design.instanceOf(pin)))].filter(
      (cell) => cell !== NONE && Layout.canLift(context.get(SiteIndex), cell),
    );
    this.placed = new PlacedNets(this.criticality, context.get(Limits), uwPerFf);
    this.nets = [...new Set(this.cells.flatMap((cell) => this.placed.of(cell)))];
    this.model = { wire: design.wire, weightsOf };
  }

  /** The share `step` of the way to the analytical optimum. */
  shifts(step: number, powerWeight = 0): Shifts {
    const whole = placeAnalytically(this.cells, this.nets, this.model, powerWeight);
    return new Map(Array.from(whole, ([cell, { xUm, yUm }]) => [cell, { xUm: step * xUm, yUm: step * yUm }]));
  }

  /** Shifts the cells and legalises them, within `budgetUw` of wire power as the flow estimates it. */
  apply(shifts: Shifts, budgetUw = Infinity): { vetoes: number } | undefined {
    const { context, cells } = this;
    const layout = new Layout(context.get(SiteIndex), cells);
    const lifted = cells.map((cell) => layout.rowCellOf(cell, cornerOf(context, cell, shifts.get(cell))));
    return layout.legalize(
      lifted,
      movePrices((cell) => this.placed.of(cell), shifts, this.model, LEGALISING_EXPONENT),
      budgetUw,
    );
  }
}
