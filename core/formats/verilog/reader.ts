import { IntList } from "../../base/arrays.ts";
import type { InputError, Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { Design, EditError } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Library } from "../../design/library/library.ts";
import { blankCell } from "../build-library.ts";
import { checkDrivers } from "../check-drivers.ts";
import { Findings, type Mark } from "../findings.ts";
import type { Input } from "../input.ts";
import { pinIndexOf, SUPPLY_PIN, unknownCell, unknownPin } from "../lookup.ts";
import { findTop, flatBitCount, indexModules } from "./hierarchy.ts";
import { HierarchyRecorder, type Scope } from "./hierarchy-recorder.ts";
import { expandArrays, type PinWidth } from "./instance-arrays.ts";
import { indexAt, type Module, ONE_BIT, OPEN_BIT, UNSIZED, widthOf, ZERO_BIT } from "./module.ts";
import { VerilogFiles } from "./parser.ts";

/** Reads structural Verilog and flattens it. A name inside an instance `u` becomes `u/name`. */
export function readVerilog(inputs: readonly Input[], top: string | undefined, library: Library, warn: Warn): Design {
  const findings = new Findings();
  const files = new VerilogFiles((name) => library.find(name) !== undefined, findings);
  for (const input of inputs) files.parse(input);
  const modules = indexModules(files.modules);
  // Connections by position follow the cell's Verilog model, whose order need not be the library's.
  const pinOrder = (cell: Cell): readonly string[] => files.modelPorts.get(cell.name) ?? cell.declaredPins;
  const pinWidth: PinWidth = (type, formal, position) => {
    const [module, cell] = [modules.get(type), library.find(type)];
    if (cell !== undefined) {
      const name = formal || (pinOrder(cell)[position] ?? "");
      return pinIndexOf(cell, name) >= 0 ? 1 : cell.buses.get(name)?.length;
    }
    const wire = module?.findWire(formal || (module.portNames[position] ?? ""));
    return wire && widthOf(wire);
  };
  for (const module of modules.values()) expandArrays(module, pinWidth);
  const design = new Flattener(modules, findTop(modules, top, inputs[0].name), library, pinOrder, findings).flatten();
  findings.report(warn);
  return design;
}

class Flattener {
  private readonly design: Design;
  /** In the order of their bits. */
  private readonly scopes: Scope[];
  /** A union-find forest. A set's root is its lowest bit, which is the one nearest the top, and names the net. */
  private readonly parents: Int32Array;
  private readonly ties = new Map<number, { readonly value: boolean; readonly mark: Mark }>();
  private readonly netOfRoot: Int32Array;
  /** Where each instance is written, as an index into `scopes` and an offset, and where each port is. */
  private readonly instanceMarks = new IntList();
  private readonly portMarks = new Map<PinId, Mark>();
  private readonly recorder = new HierarchyRecorder();
  private readonly physicalCells: string[] = [];
  private firstPhysicalCell: Mark | undefined;
  private readonly constantNets = new Map<number, NetId>();

  constructor(
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly top: Module,
    library: Library,
    private readonly pinOrder: (cell: Cell) => readonly string[],
    private readonly findings: Findings,
  ) {
    const bitCount = flatBitCount(top, modules);
    this.design = new Design(top.name, library);
    this.scopes = [{ module: top, prefix: "", firstBit: 0 }];
    this.parents = new Int32Array(bitCount).map((_, bit) => bit);
    this.netOfRoot = new Int32Array(bitCount).fill(NONE);
  }

  flatten(): Design {
    // The list grows as it is walked, by each scope's children.
    for (const scope of this.scopes) this.joinBits(scope);
    for (const [bit, { value, mark }] of [...this.ties]) this.tie(this.rootOf(bit), value, mark);
    this.addPorts();
    for (const [index, scope] of this.scopes.entries()) {
      const { instanceTypes } = scope.module;
      this.recorder.enter(scope, this.design.instanceIdLimit);
      for (let i = 0; i < instanceTypes.length; i++) {
        if (this.modules.has(instanceTypes[i])) continue;
        this.addInstance(scope, i);
        this.instanceMarks.push(index);
        this.instanceMarks.push(scope.module.instanceOffsets.get(i));
      }
    }
    if (this.firstPhysicalCell !== undefined) {
      const names = this.physicalCells.join(", ");
      const message = `No library has ${names}. They touch no signal, so they are taken for taps or fillers of no area.`;
      this.findings.note(message, names, this.firstPhysicalCell);
    }
    checkDrivers(
      this.design,
      this.findings,
      (pin) => this.portMarks.get(pin) ?? this.markOf(this.design.instanceOf(pin)),
    );
    const netOf = (bit: number): NetId => this.netOfRoot[this.rootOf(bit)] as NetId;
    this.design.hierarchy = this.recorder.finish(this.design.instanceIdLimit, this.parents.length, netOf);
    return this.design;
  }

  private markOf(instance: InstanceId): Mark {
    const { source } = this.scopes[this.instanceMarks.get(2 * instance)].module;
    return { source, offset: this.instanceMarks.get(2 * instance + 1) };
  }

  private joinBits(scope: Scope): void {
    const { module } = scope;
    for (let at = 0; at < module.joins.length; at += 2) {
      this.join(scope.firstBit + module.joins.get(at), scope, module.joins.get(at + 1), module.joinOffsets.get(at / 2));
    }
    for (let i = 0; i < module.instanceTypes.length; i++) {
      const child = this.modules.get(module.instanceTypes[i]);
      if (child !== undefined) this.enter(scope, i, child);
    }
  }

  private enter(scope: Scope, instance: number, child: Module): void {
    const { module } = scope;
    const last = this.scopes[this.scopes.length - 1];
    const firstBit = last.firstBit + last.module.wireOfBit.length;
    this.scopes.push({
      module: child,
      prefix: `${scope.prefix}${module.instanceNames[instance]}/`,
      firstBit,
      parent: scope,
    });
    const start = module.instanceOffsets.get(instance);
    if (child.isEmpty && child.wires.some((wire) => wire.direction === "output"))
      throw failure(module, instance, `Module "${child.name}" is empty, and no library has a cell of that name.`);
    if (child.isEmpty)
      this.findings.note("The module % is empty and no library has it, so its instances are left out.", child.name, {
        source: module.source,
        offset: start,
      });
    const connected = new Set<string>();
    const first = module.connectionStarts.get(instance);
    for (let connection = first; connection < module.connectionStarts.get(instance + 1); connection++) {
      const formal = module.formals[connection] || child.portNames[connection - first];
      const wire = child.findWire(formal ?? "");
      if (wire?.direction === undefined) {
        const problem = formal === undefined ? "fewer ports than this" : `no port "${formal}"`;
        throw failure(
          module,
          instance,
          `Module "${child.name}" has ${problem}.${suggest(formal ?? "", child.portNames)}`,
        );
      }
      if (connected.size === connected.add(formal).size)
        throw failure(module, instance, `Port "${formal}" is connected twice.`);
      for (let offset = 0; offset < widthOf(wire); offset++) {
        this.join(
          firstBit + wire.firstBit + offset,
          scope,
          actualBit(module, instance, connection, offset, widthOf(wire)),
          start,
        );
      }
    }
  }

  /** Joins a bit of the design to a bit or constant as `scope` writes it. */
  private join(bit: number, scope: Scope, written: number, offset: number): void {
    this.recorder.join(bit, scope, written);
    if (written === ZERO_BIT || written === ONE_BIT)
      this.tie(bit, written === ONE_BIT, { source: scope.module.source, offset });
    if (written < 0) return;
    const a = this.rootOf(bit);
    const b = this.rootOf(scope.firstBit + written);
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }

  private tie(bit: number, value: boolean, mark: Mark): void {
    if (this.ties.get(bit)?.value === !value)
      throw mark.source.error(`The net "${this.nameOf(bit)}" is tied to both 0 and 1.`, mark.offset);
    this.ties.set(bit, { value, mark });
  }

  private rootOf(bit: number): number {
    const { parents } = this;
    let root = bit;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  }

  private addPorts(): void {
    const { design, top } = this;
    // The design's ports must have names, so one that has none gives way to the wires behind it.
    const wires = top.portNames.flatMap((name) => top.findWire(name) ?? []).flatMap((wire) => wire.parts ?? wire);
    const ports = [...new Set(wires)].flatMap((wire) => {
      const { name: portName, range, direction = "inout" } = wire;
      return Array.from({ length: widthOf(wire) }, (_, offset) => {
        const bit = wire.firstBit + offset;
        const name = top.bitName(bit);
        if (design.findPort(name) !== undefined) throw top.source.error(`Two ports are named "${name}".`, top.offset);
        const bus = range && { name: portName, bit: indexAt(range, offset), ascends: range[0] < range[1] };
        const port = design.addPort({ name, direction, bus });
        this.portMarks.set(port.pin, { source: top.source, offset: wire.offset });
        return { bit, port };
      });
    });
    // A net takes the name of a port on it, and of an input before an output.
    for (const { bit, port } of ports.sort(
      (a, b) => Number(design.drives(b.port.pin)) - Number(design.drives(a.port.pin)),
    )) {
      this.recorder.connect(port.pin, bit);
      design.connect(port.pin, this.netOf(bit, port.name));
    }
  }

  private addInstance(scope: Scope, index: number): void {
    const { design } = this;
    const { module } = scope;
    const name = scope.prefix + module.instanceNames[index];
    const cell = design.library.find(module.instanceTypes[index]) ?? this.physicalCell(module, index, name);
    let instance: InstanceId;
    try {
      instance = design.addInstance(cell, name);
    } catch (error) {
      throw error instanceof EditError ? failure(module, index, error.message) : error;
    }
    const first = module.connectionStarts.get(index);
    for (let connection = first; connection < module.connectionStarts.get(index + 1); connection++) {
      const formal = module.formals[connection] || (this.pinOrder(cell)[connection - first] ?? "");
      const pinIndex = pinIndexOf(cell, formal);
      const bus = pinIndex >= 0 ? undefined : cell.buses.get(formal);
      if (pinIndex >= 0) this.connect(scope, index, instance, pinIndex, actualBit(module, index, connection, 0, 1));
      else if (bus !== undefined) {
        for (const [offset, bit] of bus.entries()) {
          this.connect(scope, index, instance, bit, actualBit(module, index, connection, offset, bus.length));
        }
      } else if (formal === "") throw failure(module, index, `Cell "${cell.name}" has fewer pins than this.`);
      else if (!cell.otherPins.includes(formal) && !SUPPLY_PIN.test(formal))
        throw failure(module, index, unknownPin(cell, formal));
    }
  }

  /** A cell that no library has can be taken for a tap or filler only while it touches no signal. */
  private physicalCell(module: Module, index: number, instanceName: string): Cell {
    const { library } = this.design;
    const type = module.instanceTypes[index];
    const formals = module.formals.slice(module.connectionStarts.get(index), module.connectionStarts.get(index + 1));
    if (!formals.every((formal) => SUPPLY_PIN.test(formal)))
      throw failure(module, index, unknownCell(library, type, instanceName));
    this.physicalCells.push(type);
    this.firstPhysicalCell ??= { source: module.source, offset: module.instanceOffsets.get(index) };
    return library.add(blankCell(type, [], []));
  }

  private connect(scope: Scope, index: number, instance: InstanceId, pinIndex: number, written: number): void {
    const { design } = this;
    const pin = design.pinOf(instance, pinIndex);
    if (design.netOf(pin) !== NONE)
      throw failure(scope.module, index, `Pin "${design.pinName(pin)}" is connected twice.`);
    if (written >= 0) this.recorder.connect(pin, scope.firstBit + written);
    if (written >= 0) design.connect(pin, this.netOf(scope.firstBit + written));
    else if (written !== OPEN_BIT) {
      if (design.drives(pin))
        throw failure(scope.module, index, `Output "${design.pinName(pin)}" is tied to a constant.`);
      const net =
        this.constantNets.get(written) ?? this.addNet(written === ONE_BIT ? "logic1" : "logic0", written === ONE_BIT);
      this.constantNets.set(written, net);
      design.connect(pin, net);
    }
  }

  private netOf(bit: number, name?: string): NetId {
    const root = this.rootOf(bit);
    if (this.netOfRoot[root] === NONE)
      this.netOfRoot[root] = this.addNet(name ?? this.nameOf(root), this.ties.get(root)?.value);
    return this.netOfRoot[root] as NetId;
  }

  /** The escaped scalar `\a[0]` and bit 0 of the bus `a` are two nets with one name; the second gets a fresh one. */
  private addNet(name: string, tie: boolean | undefined): NetId {
    try {
      return this.design.addNet(name, tie);
    } catch (error) {
      if (error instanceof EditError) return this.design.addNet(undefined, tie);
      throw error;
    }
  }

  private nameOf(bit: number): string {
    const { scopes } = this;
    let low = 0;
    for (let high = scopes.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (scopes[middle].firstBit <= bit) low = middle;
      else high = middle;
    }
    return scopes[low].prefix + scopes[low].module.bitName(bit - scopes[low].firstBit);
  }
}

function failure(module: Module, instance: number, reason: string): InputError {
  return module.source.error(reason, module.instanceOffsets.get(instance));
}

/** What a connection puts on the bit at `offset` from the left of a pin that is `width` bits wide. */
function actualBit(module: Module, instance: number, connection: number, offset: number, width: number): number {
  const start = module.bitStarts.get(connection);
  const end = module.bitStarts.get(connection + 1);
  if (start === end) return OPEN_BIT;
  if (module.bits.get(start) === UNSIZED) return module.bits.get(Math.max(end - width + offset, start + 1));
  if (end - start === width) return module.bits.get(start + offset);
  const pin = module.formals[connection] || `number ${connection - module.connectionStarts.get(instance) + 1}`;
  throw failure(
    module,
    instance,
    `Pin ${pin} of "${module.instanceNames[instance]}" has ${width} bits, but is given ${end - start}.`,
  );
}
