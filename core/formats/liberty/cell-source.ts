import type { Table } from "../../design/library/table.ts";
import type { Header } from "./header.ts";
import { CellPins } from "./pins.ts";
import { Registers, stateNamesOf } from "./registers.ts";
import type { Scaling } from "./scaling.ts";
import type { Caveat } from "./small-print.ts";
import type { Statement } from "./syntax.ts";

/** A `cell` group while it is being read: what the readers of its timing, power and pins share. */
export class CellSource {
  readonly name: string;
  readonly pins: CellPins;
  readonly registers: Registers;
  readonly scaling: Scaling;
  /** One of each kind, since a bus would repeat its own for every bit. */
  private readonly found = new Map<string, Caveat>();

  constructor(
    readonly group: Statement,
    scaledCell: Statement | undefined,
    readonly header: Header,
  ) {
    this.name = group.text;
    this.pins = new CellPins(group, scaledCell, header, stateNamesOf(group));
    this.registers = new Registers(group, this.pins);
    this.scaling = scaledCell === undefined ? header.scaling.forCell(group) : header.scaling.none();
  }

  get caveats(): Caveat[] {
    return [...this.found.values()];
  }

  /** `what` continues a sentence that starts with the cell's name. */
  caveat(kind: string, at: Statement, effect: Caveat["effect"], what: string, pins?: readonly number[]): void {
    if (!this.found.has(kind))
      this.found.set(kind, { message: `Cell "${this.name}" ${what}`, locate: at.locate, effect, pins });
  }

  /** A table of times, whose axes are indexed by the slews of `edges`. */
  timingTable(group: Statement | undefined, value: number, edges: readonly number[]): Table | undefined {
    return (
      group && this.header.table(group, { value, edges, templateKind: "lu_table_template", pointOf: this.firstPoint })
    );
  }

  private readonly firstPoint = (variable: string, _: readonly number[], table: Statement): number => {
    const what = `has a table over ${variable}, which is not honoured. It is read at that axis's first point.`;
    // Another output's load changes a delay a little. A table that is not over its own load says nothing of it.
    if (!variable.startsWith("output_net_")) this.caveat(variable, table, "freeze", what);
    else this.caveat(variable, table, "refuse", `has a table over ${variable}. Use total_output_net_capacitance.`);
    return 0;
  };
}
