import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE } from "../../design/ids.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import type { Cover } from "../../logic/cover.ts";
import { Output } from "../output.ts";
import { FEEDTHROUGH_SUFFIX } from "./network-reader.ts";

const LINE_LENGTH = 100;

/** Writes the design as one flat model. Ports and latches keep their names, by which checkers match them. */
export function writeBlif(design: Design): Buffer {
  return new BlifWriter(design).write();
}

/** What `writeBlif` calls each net, by id, and each port. An output that is also an input is left out. */
export function blifNames(design: Design): { netNames: readonly string[]; portNames: ReadonlyMap<Port, string> } {
  return new BlifWriter(design);
}

/** A name without the characters that would end it, or its line. */
function legal(name: string): string {
  return name.replace(/[\s#]|\\$/g, "_");
}

class BlifWriter {
  private readonly output = new Output();
  private readonly takenNames = new Set<string>();
  readonly portNames = new Map<Port, string>();
  readonly netNames: string[] = [];
  /** ABC takes no `.names` among mapped gates, so there wires and constants have other forms. */
  private readonly isMapped: boolean;

  constructor(private readonly design: Design) {
    this.isMapped = design.total((cell) => Number(cell.generic === undefined)) > 0;
    const ports = design.ports.filter(({ name }) => !name.endsWith(FEEDTHROUGH_SUFFIX));
    for (const port of ports) this.portNames.set(port, this.claim(port.name));
    this.nameNets(ports);
  }

  write(): Buffer {
    const { design, netNames } = this;
    const isClock = ({ pin }: Port): boolean => design.blifForm.clockPorts.has(pin);
    this.statement(".model", [legal(design.name)]);
    this.declare(".inputs", (port) => port.direction !== "output" && !isClock(port));
    this.declare(".outputs", (port) => port.direction !== "input");
    this.declare(".clock", isClock);
    for (const instance of design.instances()) this.writeInstance(instance);
    for (const net of design.nets()) {
      const value = design.tieOf(net);
      if (value !== undefined) this.writeConstant(value, netNames[net]);
    }
    for (const [port, name] of this.portNames) {
      const source = netNames[design.netOf(port.pin)];
      if (source !== undefined && source !== name) this.writeWire(source, name);
    }
    this.statement(".end", []);
    return this.output.finish();
  }

  private claim(name: string): string {
    let free = legal(name);
    while (this.takenNames.has(free)) free += "_";
    this.takenNames.add(free);
    return free;
  }

  /** A net goes by the name of its input port, else of its latch, else of an output port, and only then by its own. */
  private nameNets(ports: readonly Port[]): void {
    const { design, netNames } = this;
    const nameAfter = (port: Port): void => {
      if (design.netOf(port.pin) !== NONE) netNames[design.netOf(port.pin)] ??= this.portNames.get(port) as string;
    };
    for (const port of ports) if (design.drives(port.pin)) nameAfter(port);
    // A latch that retiming has made has no name worth a buffer before its port.
    const moved = new Set(
      design.retimings.flatMap(({ moves }) => moves.flatMap(({ added }) => added.map(({ name }) => name))),
    );
    for (const port of ports) {
      const driver = design.netOf(port.pin) === NONE ? NONE : design.driverOf(design.netOf(port.pin));
      if (driver !== NONE && !design.isPort(driver) && moved.has(design.originalNameOf(design.instanceOf(driver))))
        nameAfter(port);
    }
    for (const instance of design.instances()) {
      const net = design.cellOf(instance).generic?.kind === "latch" ? design.netOf(design.outputOf(instance)) : NONE;
      if (net === NONE) continue;
      const port = design.findPort(design.instanceName(instance));
      if (port !== undefined && design.netOf(port.pin) === net) nameAfter(port);
      netNames[net] ??= this.claim(design.instanceName(instance));
    }
    for (const port of ports) if (design.netOf(port.pin) === design.findNet(port.name)) nameAfter(port);
    for (const port of ports) nameAfter(port);
    for (const net of design.nets()) netNames[net] ??= this.claim(design.netName(net));
  }

  private declare(keyword: string, isListed: (port: Port) => boolean): void {
    const names = this.design.ports
      .filter(isListed)
      .map((port) => this.portNames.get(port) ?? legal(port.name.slice(0, -FEEDTHROUGH_SUFFIX.length)));
    if (names.length > 0) this.statement(keyword, names);
  }

  private writeInstance(instance: InstanceId): void {
    const { design } = this;
    const { name, pins, generic } = design.cellOf(instance);
    const netAt = (index: number): NetId => design.netOf(design.pinOf(instance, index));
    const nameAt = (index: number): string =>
      this.netNames[netAt(index)] ?? this.claim(`tauten_open${design.pinOf(instance, index)}`);
    if (generic?.kind === "gate") this.writeCover(generic.cover, [...pins.keys()].map(nameAt));
    else if (generic?.kind === "latch") {
      const control = generic.type === "global" ? [] : [generic.type, netAt(0) === NONE ? "NIL" : nameAt(0)];
      this.statement(".latch", [nameAt(1), nameAt(2), ...control, String(generic.initial)]);
    } else if (pins.length > 0) {
      const connections = pins.map((pin, index) => `${pin.name}=${nameAt(index)}`);
      this.statement(generic === undefined ? ".gate" : ".subckt", [name, ...connections]);
    }
  }

  private writeCover({ inputCount, cubes, value }: Cover, nets: readonly string[]): void {
    // Some tools refuse a cover that has inputs but no rows.
    const [rows, output] = cubes.length === 0 ? [["-".repeat(inputCount)], !value] : [cubes, value];
    if (inputCount === 0) this.writeConstant(output, nets[0]);
    else {
      this.statement(".names", nets);
      for (const row of rows) this.output.write(`${row} ${Number(output)}\n`);
    }
  }

  /** Gives a net a second name, for a second port. BLIF has no wire that every tool reads. */
  private writeWire(source: string, name: string): void {
    const repeaters = this.isMapped ? this.design.library.repeaters.filter((cell) => cell.generic === undefined) : [];
    const cell = repeaters.find(({ repeater }) => repeater === "buffer") ?? repeaters[0];
    if (cell === undefined) this.writeCover({ inputCount: 1, cubes: ["1"], value: true }, [source, name]);
    else if (this.design.blifForm.usesBarbuf) this.statement(".barbuf", [source, name]);
    else {
      const [input, output] = cell.pins.map((pin) => pin.name);
      const nets = cell.repeater === "buffer" ? [source, name] : [source, this.claim(`${name}_not`), name];
      for (let i = 1; i < nets.length; i++)
        this.statement(".gate", [cell.name, `${input}=${nets[i - 1]}`, `${output}=${nets[i]}`]);
    }
  }

  private writeConstant(value: boolean, net: string): void {
    const tie = this.design.library.cells.find(
      ({ generic, pins }) => generic === undefined && pins.length === 1 && pins[0].function?.constant === value,
    );
    if (this.isMapped && tie !== undefined) this.statement(".gate", [tie.name, `${tie.pins[0].name}=${net}`]);
    else this.output.write(`.names ${net}\n${value ? "1\n" : ""}`);
  }

  private statement(keyword: string, words: readonly string[]): void {
    let line = keyword;
    for (const word of words) {
      if (line.length + word.length > LINE_LENGTH && line !== keyword) {
        this.output.write(`${line} \\\n`);
        line = "";
      }
      line += ` ${word}`;
    }
    this.output.write(`${line}\n`);
  }
}
