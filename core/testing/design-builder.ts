import { type Component, formatDef, type PortAt, ROW_DBU, SITE_DBU } from "./def-text.ts";

export interface Position {
  readonly xUm: number;
  readonly yUm: number;
}

/** No demo cell is wider than this, so gates that are spaced by it never overlap. */
const SLOT_SITES = 24;

/**
 * Builds a small placed design from the demo library's cells, such as `INV_X1`, `NAND2_X2` and `DFF_X1`. A gate's
 * inputs are `A`, `B` and so on, and its output is `Y`; a register has `CK`, `D` and `Q`.
 */
export class DesignBuilder {
  private readonly ports: PortAt[] = [];
  private readonly components: Component[] = [];
  private readonly extraSdc: string[] = [];
  private readonly rowCount: number;
  private readonly siteCount: number;
  private readonly periodNs: number;
  private nextSlot = 0;

  /** The design has a square die of `sizeUm`, and a clock `clk` against which all its ports are timed. */
  constructor({ periodNs = 0.1, sizeUm = 60 }: { readonly periodNs?: number; readonly sizeUm?: number } = {}) {
    this.periodNs = periodNs;
    this.rowCount = Math.ceil((1000 * sizeUm) / ROW_DBU);
    this.siteCount = Math.ceil((1000 * sizeUm) / SITE_DBU);
    this.input("clk");
  }

  /** Adds an input on the left edge. Its net has its name. */
  input(name: string, at?: Position): this {
    this.ports.push({ name, isInput: true, ...(at ?? this.onEdge(0)) });
    return this;
  }

  /** Adds an output on the right edge. */
  output(name: string, net = name, at?: Position): this {
    this.ports.push({ name, isInput: false, net, ...(at ?? this.onEdge((this.siteCount * SITE_DBU) / 1000)) });
    return this;
  }

  /** Adds an instance, given the net of each pin. It stands on the site nearest `at`, or else in the next free slot. */
  gate(
    name: string,
    cell: string,
    pins: Readonly<Record<string, string>>,
    at?: Position & { readonly isFixed?: boolean },
  ): this {
    const slotsPerRow = Math.floor(this.siteCount / SLOT_SITES);
    const slot = at === undefined ? this.nextSlot++ : 0;
    const row = at === undefined ? Math.floor(slot / slotsPerRow) : Math.round((1000 * at.yUm) / ROW_DBU);
    const site = at === undefined ? (slot % slotsPerRow) * SLOT_SITES : Math.round((1000 * at.xUm) / SITE_DBU);
    if (row >= this.rowCount)
      throw new RangeError(`"${name}" does not fit on the die. Give the builder a larger sizeUm.`);
    this.components.push({ name, cell, pins, row, site, isFixed: at?.isFixed });
    return this;
  }

  /** Adds SDC commands after the builder's own. */
  sdc(commands: string): this {
    this.extraSdc.push(commands);
    return this;
  }

  toDef(): string {
    const { rowCount, siteCount, ports, components } = this;
    return formatDef({ name: "top", rowCount, siteCount, ports, components });
  }

  toSdc(): string {
    return [
      `create_clock -name clk -period ${this.periodNs} [get_ports clk]`,
      "set_input_delay 0 -clock clk [all_inputs -no_clocks]",
      "set_output_delay 0 -clock clk [all_outputs]",
      "set_driving_cell -lib_cell BUF_X2 [all_inputs -no_clocks]",
      "set_load 2 [all_outputs]",
      ...this.extraSdc,
      "",
    ].join("\n");
  }

  private onEdge(xUm: number): Position {
    return { xUm, yUm: ((this.ports.length % this.rowCount) * ROW_DBU) / 1000 };
  }
}
