import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { FIXED, ORIENTATIONS, UNPLACED } from "../../design/layout/floorplan.ts";
import { Output } from "../output.ts";
import { floorplanSplices } from "./def-floorplan-writer.ts";
import { type ByteRange, DefSource } from "./def-source.ts";
import { DefWords, escapeName, portName } from "./def-words.ts";

const PLACEMENT_OPTIONS = ["PLACED", "FIXED", "COVER", "UNPLACED"];
/** Options that describe a net's wires, which an edit to the net makes stale. */
const ROUTING_OPTIONS = ["ROUTED", "FIXED", "COVER", "NOSHIELD", "SUBNET", "VPIN", "ESTCAP"];
const CONNECTIONS_PER_LINE = 6;

/** Writes the design into the DEF that it came from. Every statement that no edit has touched is copied as it was. */
export function writeDef(source: DefSource): Buffer {
  return new DefWriter(source).write();
}

/** A DEF that says nothing yet, for a design that got its floorplan from a step. */
export function blankDef(design: Design): DefSource {
  const head = `VERSION 5.8 ;\nDIVIDERCHAR "/" ;\nBUSBITCHARS "[]" ;\nDESIGN ${escapeName(design.name)} ;\n`;
  const bytes = Buffer.from(`${head}UNITS DISTANCE MICRONS ${design.dbuPerUm} ;\nEND DESIGN\n`);
  const source = new DefSource({ name: "a blank DEF", bytes }, design);
  source.designEnd = bytes.lastIndexOf("END DESIGN");
  source.unitsEnd = source.designEnd - 1;
  return source;
}

interface Replacement extends ByteRange {
  write(): void;
}

class DefWriter {
  private readonly design: Design;
  private readonly words: DefWords;
  private readonly output = new Output();
  private readonly instanceNames: string[] = [];

  constructor(private readonly source: DefSource) {
    this.design = source.design;
    this.words = new DefWords(source.input);
  }

  write(): Buffer {
    const { source, output } = this;
    const { bytes } = source.input;
    const section = (range: ByteRange | undefined, write: () => void): Replacement => ({
      ...(range ?? { start: source.designEnd, end: source.designEnd }),
      write: () => {
        write();
        if (range === undefined) output.write("\n");
      },
    });
    const replacements = [
      section(source.components, () => this.writeComponents()),
      ...floorplanSplices(source, (net) => this.netName(net)).map((splice) => this.text(splice, splice.text)),
      section(source.nets, () => this.writeNets()),
      ...this.portNetNames(),
      ...this.supplyLists(),
    ].sort((a, b) => a.start - b.start);
    let copied = 0;
    for (const { start, end, write } of replacements) {
      output.copy(bytes.subarray(copied, start));
      write();
      copied = end;
    }
    output.copy(bytes.subarray(copied));
    return output.finish();
  }

  private text(range: ByteRange, text: string): Replacement {
    return { start: range.start, end: range.end, write: () => this.output.write(text) };
  }

  private portNetNames(): Replacement[] {
    return [...this.source.portNetNames].flatMap(([pin, ranges]) => {
      const net = this.design.netOf(pin);
      return net === NONE ? [] : ranges.map((range) => this.text(range, this.netName(net)));
    });
  }

  /** Takes removed instances out of the special nets that list them, and puts new ones in. */
  private supplyLists(): Replacement[] {
    const { design, source } = this;
    const added = design.instances().filter((instance) => source.instanceStatements.get(instance) === undefined);
    return source.supplyLists.flatMap(({ connections, pinNames }) => {
      const { end } = connections[connections.length - 1];
      const additions = added.flatMap((instance) =>
        design
          .cellOf(instance)
          .otherPins.flatMap((pin) => (pinNames.has(pin) ? ` ( ${this.instanceName(instance)} ${pin} )` : [])),
      );
      const removed = connections.filter(({ instance }) => !design.hasInstance(instance));
      return [
        ...removed.map((range) => this.text(range, "")),
        this.text({ start: end, end }, additions.join("\n     ")),
      ];
    });
  }

  private writeComponents(): void {
    const { design, source, output } = this;
    const instances = design.instances();
    const origin = source.components === undefined ? "" : " + SOURCE TIMING";
    output.write(`COMPONENTS ${instances.length} ;\n`);
    for (const instance of instances) {
      const statement = source.instanceStatements.get(instance);
      if (statement !== undefined && source.isInstanceAsRead(instance)) {
        this.copyStatement(statement);
        continue;
      }
      const options = statement === undefined ? origin : this.optionsOf(statement, PLACEMENT_OPTIONS);
      output.write(
        `    - ${this.instanceName(instance)} ${design.cellOf(instance).name}${options}${this.placement(instance)} ;\n`,
      );
    }
    output.write("END COMPONENTS");
  }

  private placement(instance: InstanceId): string {
    const status = this.design.statusOf(instance);
    if (status === UNPLACED) return "";
    const { xDbu, yDbu, orientation } = this.design.spotOf(instance);
    return ` + ${status === FIXED ? "FIXED" : "PLACED"} ( ${xDbu} ${yDbu} ) ${ORIENTATIONS[orientation]}`;
  }

  private writeNets(): void {
    const { design, source, output } = this;
    const nets = design.nets().filter((net) => !source.specialNets.has(net) || source.netStatements.get(net));
    output.write(`NETS ${nets.length + source.otherNets.length} ;\n`);
    for (const net of nets) {
      const statement = source.netStatements.get(net);
      if (statement !== undefined && source.isNetAsRead(net)) {
        this.copyStatement(statement);
        continue;
      }
      output.write(`    - ${this.netName(net)}`);
      for (const [count, pin] of design.pinsOn(net).entries()) {
        output.write(
          `${count > 0 && count % CONNECTIONS_PER_LINE === 0 ? "\n      " : " "}( ${this.connection(pin)} )`,
        );
      }
      const tie = design.tieOf(net);
      const use = tie === undefined ? "SIGNAL" : tie ? "POWER" : "GROUND";
      output.write(`${statement === undefined ? ` + USE ${use}` : this.optionsOf(statement, ROUTING_OPTIONS)} ;\n`);
    }
    for (const statement of source.otherNets) this.copyStatement(statement);
    output.write("END NETS");
  }

  private connection(pin: PinId): string {
    const { design } = this;
    const { busCharacters } = this.source;
    if (design.isPort(pin)) return `PIN ${portName(design.portOf(pin), busCharacters)}`;
    const pinName = design.cellPinOf(pin).name.replace(/\[(\d+)\]$/, (_, bit) => [...busCharacters].join(bit));
    return `${this.instanceName(design.instanceOf(pin))} ${pinName}`;
  }

  private instanceName(instance: InstanceId): string {
    const statement = this.source.instanceStatements.get(instance);
    this.instanceNames[instance] ??= statement
      ? this.nameIn(statement)
      : escapeName(this.design.instanceName(instance));
    return this.instanceNames[instance];
  }

  private netName(net: NetId): string {
    const statement = this.source.netStatements.get(net);
    if (statement !== undefined) return this.nameIn(statement);
    const name = this.design.netName(net);
    const port = this.design.findPort(name);
    return port === undefined ? escapeName(name) : portName(port, this.source.busCharacters);
  }

  /** A statement's name, spelt as the file spells it. */
  private nameIn(statement: ByteRange): string {
    this.words.seek(statement.start + 1);
    return this.words.word();
  }

  /** A statement's `+` options as they were written, without those in `dropped`. */
  private optionsOf(statement: ByteRange, dropped: readonly string[]): string {
    const { words } = this;
    let options = "";
    let isKept = false;
    for (words.seek(statement.start); !words.sees(";"); ) {
      const startsOption = words.accept("+");
      const word = words.word();
      const keyword = startsOption ? word.toUpperCase() : "";
      // A shape's own "+ MASK", or a connection's "+ SYNTHESIZED", goes the way of what it belongs to.
      if (startsOption && !["MASK", "SHAPE", "STYLE", "SYNTHESIZED"].includes(keyword))
        isKept = !dropped.includes(keyword);
      if (isKept) options += `${startsOption ? " +" : ""} ${word}`;
    }
    return options;
  }

  private copyStatement({ start, end }: ByteRange): void {
    this.output.write("    ");
    this.output.copy(this.source.input.bytes.subarray(start, end));
    this.output.write("\n");
  }
}
