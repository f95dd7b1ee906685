import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import { FIXED, ORIENTATIONS } from "../../design/layout/floorplan.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import { Output } from "../output.ts";

const LETTERS = { input: "I", output: "O", inout: "B" };

/** Bookshelf has no escapes, so a name cannot hold a space, or start a comment. */
function plain(name: string): string {
  return name.replace(/\s|^[#:]|:$/g, (character) => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/**
 * Writes a design's Bookshelf files. A port becomes a terminal without a size, and a blockage one without pins. Lengths
 * are in database units if the design came with a LEF, and otherwise in the unit in which they were read.
 */
export class BookshelfWriter {
  private readonly unitsPerUm: number;
  private readonly ports: readonly Port[];

  constructor(private readonly design: Design) {
    this.unitsPerUm = design.process === undefined ? 1 : design.dbuPerUm;
    this.ports = design.ports.filter(({ pin }) => !Number.isNaN(design.pinXUm(pin)));
  }

  aux(): string {
    return "RowBasedPlacement : design.nodes design.nets design.pl design.scl\n";
  }

  nodes(): Buffer {
    const { design } = this;
    const cells = design.instances().map((instance) => {
      const { widthUm, heightUm, isCover } = design.cellOf(instance);
      const kind = design.statusOf(instance) !== FIXED ? "" : isCover ? " terminal_NI" : " terminal";
      return `${this.nodeName(instance)} ${this.lengths(widthUm, heightUm)}${kind}`;
    });
    const others = this.terminals().map(({ name, size }) => `${name} ${size} terminal`);
    const fixedCount = design.instances().filter((instance) => design.statusOf(instance) === FIXED).length;
    const counts = [`NumNodes : ${cells.length + others.length}`, `NumTerminals : ${fixedCount + others.length}`];
    return fileOf("nodes", [...counts, ...cells, ...others]);
  }

  nets(): Buffer {
    const { design } = this;
    const hasNode = (pin: PinId): boolean => !design.isPort(pin) || !Number.isNaN(design.pinXUm(pin));
    const nets = design
      .nets()
      .map((net) => ({ name: plain(design.netName(net)), pins: design.pinsOn(net).filter(hasNode) }))
      .filter(({ pins }) => pins.length > 0);
    return fileOf("nets", [
      `NumNets : ${nets.length}`,
      `NumPins : ${nets.reduce((sum, { pins }) => sum + pins.length, 0)}`,
      ...nets.flatMap(({ name, pins }) => [`NetDegree : ${pins.length} ${name}`, ...pins.map((pin) => this.pin(pin))]),
    ]);
  }

  /** An instance that has no position stands at the origin. */
  pl(): Buffer {
    const { design } = this;
    const cells = design.instances().map((instance) => {
      const { xDbu, yDbu, orientation } = design.spotOf(instance);
      const flag =
        design.statusOf(instance) !== FIXED ? "" : design.cellOf(instance).isCover ? " /FIXED_NI" : " /FIXED";
      return `${this.nodeName(instance)} ${this.fromDbu(xDbu, yDbu)} : ${ORIENTATIONS[orientation]}${flag}`;
    });
    return fileOf("pl", [...cells, ...this.terminals().map(({ name, corner }) => `${name} ${corner} : N /FIXED`)]);
  }

  scl(): Buffer {
    const { rows = [] } = this.design.floorplan ?? {};
    const lines = rows.flatMap(({ xDbu, yDbu, heightDbu, pitchDbu, orientation, siteCount }) => [
      "CoreRow Horizontal",
      `  Coordinate : ${this.fromDbu(yDbu)}`,
      `  Height : ${this.fromDbu(heightDbu)}`,
      `  Sitewidth : ${this.fromDbu(pitchDbu)}`,
      `  Sitespacing : ${this.fromDbu(pitchDbu)}`,
      `  Siteorient : ${ORIENTATIONS[orientation]}`,
      "  Sitesymmetry : Y",
      `  SubrowOrigin : ${this.fromDbu(xDbu)} NumSites : ${siteCount}`,
      "End",
    ]);
    return fileOf("scl", [`NumRows : ${rows.length}`, ...lines]);
  }

  private terminals(): { name: string; size: string; corner: string }[] {
    const { design } = this;
    const ports = this.ports.map(({ pin }) => ({
      name: this.portName(pin),
      size: "0 0",
      corner: this.lengths(design.pinXUm(pin), design.pinYUm(pin)),
    }));
    const blockages = (design.floorplan?.blockages ?? []).map(({ leftDbu, bottomDbu, rightDbu, topDbu }, index) => ({
      name: `%blockage${index}`,
      size: this.fromDbu(rightDbu - leftDbu, topDbu - bottomDbu),
      corner: this.fromDbu(leftDbu, bottomDbu),
    }));
    return [...ports, ...blockages];
  }

  private pin(pin: PinId): string {
    const { design } = this;
    const instance = design.instanceOf(pin);
    if (instance === NONE) return `  ${this.portName(pin)} ${design.drives(pin) ? "O" : "I"} : 0 0`;
    const [{ widthUm, heightUm }, { direction, xUm, yUm }] = [design.cellOf(instance), design.cellPinOf(pin)];
    return `  ${this.nodeName(instance)} ${LETTERS[direction]} : ${this.lengths(xUm - widthUm / 2, yUm - heightUm / 2)}`;
  }

  private nodeName(instance: InstanceId): string {
    return plain(this.design.instanceName(instance));
  }

  /** Ports and instances share one set of names here. */
  private portName(pin: PinId): string {
    const name = this.design.pinName(pin);
    return this.design.findInstance(name) === undefined ? plain(name) : `%port_${plain(name)}`;
  }

  private lengths(...valuesUm: number[]): string {
    return valuesUm.map((um) => Number((um * this.unitsPerUm).toFixed(4))).join(" ");
  }

  private fromDbu(...valuesDbu: number[]): string {
    return this.lengths(...valuesDbu.map((dbu) => dbu / this.design.dbuPerUm));
  }
}

function fileOf(kind: string, lines: readonly string[]): Buffer {
  const output = new Output();
  output.write(`UCLA ${kind} 1.0\n\n`);
  for (const line of lines) output.write(`${line}\n`);
  return output.finish();
}
