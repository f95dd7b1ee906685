import { getOrCreate } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE } from "../../design/ids.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import { Output } from "../output.ts";

/** The reserved words of IEEE 1364, and those of SystemVerilog that are likely as names. */
const KEYWORDS = new Set(
  `always and assign automatic begin bit break buf bufif0 bufif1 byte case casex casez cell class cmos config const
  continue cover deassign default defparam design disable do edge else end endcase endconfig endfunction endgenerate
  endmodule endprimitive endspecify endtable endtask enum event final for force forever fork function generate genvar
  highz0 highz1 if ifnone incdir include initial inout input instance int integer interface join large liblist library
  local localparam logic macromodule medium module nand negedge new nmos nor noshowcancelled not notif0 notif1 null or
  output package parameter pmos posedge primitive priority program property pull0 pull1 pulldown pullup
  pulsestyle_ondetect pulsestyle_onevent rand rcmos real realtime ref reg release repeat return rnmos rpmos rtran
  rtranif0 rtranif1 scalared sequence showcancelled signed small specify specparam static string strong0 strong1 struct
  supply0 supply1 table tagged task this time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type union unique
  unsigned use uwire var vectored void wait wand weak0 weak1 while wire with wor xnor xor`.split(/\s+/),
);

function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name) ? name : `\\${name.replace(/\s/g, "_")} `;
}

/** Writes the design as one flat structural module. */
export function writeVerilog(design: Design): Buffer {
  return new VerilogWriter(design).write();
}

class VerilogWriter {
  private readonly output = new Output();
  /** Ports, instances and wires share one name space. */
  private readonly takenNames = new Set<string>();
  private readonly portReferences = new Map<Port, string>();
  private readonly netReferences: string[] = [];

  constructor(private readonly design: Design) {}

  write(): Buffer {
    const { design, output } = this;
    this.writeHeader();
    const instances = design.instances();
    const instanceNames = instances.map((instance) => this.claim(design.instanceName(instance)));
    const assignments = this.writeWires();
    for (const [index, instance] of instances.entries()) this.writeInstance(instance, instanceNames[index]);
    for (const assignment of assignments) output.write(`  assign ${assignment};\n`);
    output.write("endmodule\n");
    return output.finish();
  }

  private claim(name: string): string {
    let free = name;
    while (this.takenNames.has(free)) free += "_";
    this.takenNames.add(free);
    return identifier(free);
  }

  private writeHeader(): void {
    const { design, output } = this;
    const groups = new Map<string, Port[]>();
    for (const port of design.ports) getOrCreate(groups, port.bus?.name ?? port.name, () => []).push(port);
    const declarations = [...groups].flatMap(([busName, ports]) => {
      const bits = ports.map((port) => port.bus?.bit ?? Number.NaN).sort((a, b) => a - b);
      const isWholeBus = ports.every((port, i) => bits[i] === bits[0] + i && port.direction === ports[0].direction);
      // A bus with gaps would gain ports if it were declared as one, so its bits become scalars.
      if (!isWholeBus) return ports.map((port) => ({ port, range: "", name: this.nameScalar(port) }));
      const name = this.claim(busName);
      for (const port of ports) this.portReferences.set(port, `${name}[${port.bus?.bit}]`);
      const ends = [bits[0], bits[bits.length - 1]];
      return { port: ports[0], range: `[${(ports[0].bus?.ascends ? ends : ends.reverse()).join(":")}] `, name };
    });
    output.write(`module ${identifier(design.name)} (${declarations.map(({ name }) => `\n  ${name}`).join(",")}\n);\n`);
    for (const { port, range, name } of declarations) output.write(`  ${port.direction} ${range}${name};\n`);
  }

  private nameScalar(port: Port): string {
    const name = this.claim(port.name);
    this.portReferences.set(port, name);
    return name;
  }

  /** A net with ports goes by the name of one, whatever its own is. Returns the assignments that join the others. */
  private writeWires(): string[] {
    const { design, netReferences } = this;
    const assignments: string[] = [];
    for (const port of design.ports.toSorted((a, b) => Number(design.drives(b.pin)) - Number(design.drives(a.pin)))) {
      const net = design.netOf(port.pin);
      const reference = this.portReferences.get(port) ?? "";
      if (net === NONE) continue;
      if (netReferences[net] === undefined) netReferences[net] = reference;
      else assignments.push(`${reference} = ${netReferences[net]}`);
    }
    for (const net of design.nets()) {
      netReferences[net] ??= this.declareWire(design.netName(net));
      const tie = design.tieOf(net);
      if (tie !== undefined) assignments.push(`${netReferences[net]} = 1'b${Number(tie)}`);
    }
    return assignments;
  }

  private declareWire(name: string): string {
    const wire = this.claim(name);
    this.output.write(`  wire ${wire};\n`);
    return wire;
  }

  private writeInstance(instance: InstanceId, name: string): void {
    const { design } = this;
    const cell = design.cellOf(instance);
    const wireAt = (index: number): string | undefined =>
      this.netReferences[design.netOf(design.pinOf(instance, index))];
    const inBuses = new Set([...cell.buses.values()].flat());
    const connections = cell.pins.flatMap((pin, index) =>
      inBuses.has(index) || wireAt(index) === undefined ? [] : `.${identifier(pin.name)}(${wireAt(index)})`,
    );
    for (const [bus, bits] of cell.buses) {
      if (bits.every((bit) => wireAt(bit) === undefined)) continue;
      const wires = bits.map((bit) => wireAt(bit) ?? this.declareWire(`tauten_open${design.pinOf(instance, bit)}`));
      connections.push(`.${identifier(bus)}({${wires.join(", ")}})`);
    }
    this.output.write(`  ${identifier(cell.name)} ${name} (${connections.join(", ")});\n`);
  }
}
