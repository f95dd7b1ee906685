import { getOrCreate } from "../../base/arrays.ts";
import { InputError, type Place, type Warn } from "../../base/errors.ts";
import { Design } from "../../design/design.ts";
import { type NetId, NONE } from "../../design/ids.ts";
import type { Library } from "../../design/library/library.ts";
import type { Input } from "../input.ts";
import { parseBench } from "./bench-parser.ts";
import { parseBlif } from "./blif-parser.ts";
import { flatten } from "./flatten.ts";
import { genericCell } from "./generic-cells.ts";
import type { Alias, Model } from "./model.ts";
import { type Gate, resolveReferences } from "./references.ts";

/** Ends the name of an output that is also an input, since no two ports may have one name. */
export const FEEDTHROUGH_SUFFIX = " (output)";
const MAX_NAMED_UNDRIVEN = 20;

export function readBlif(input: Input, top: string | undefined, library: Library, warn: Warn): Design {
  const models = parseBlif(input, warn);
  if (models.length === 0) throw new InputError("It holds no model. Is it cut short?", { file: input.name });
  return new NetworkBuilder(flatten(models, top), library, warn).build();
}

export function readBench(input: Input, library: Library, warn: Warn): Design {
  return new NetworkBuilder(parseBench(input), library, warn).build();
}

/** Makes a design of a flat model. An instance takes the name of the net that it drives. */
class NetworkBuilder {
  private readonly design: Design;
  private readonly nets = new Map<string, NetId>();
  private readonly aliases = new Map<string, Alias>();
  private readonly drivenAt = new Map<string, Place>();
  private readonly firstNamedAt: Place[] = [];

  constructor(
    private readonly model: Model,
    library: Library,
    private readonly warn: Warn,
  ) {
    this.design = new Design(model.name, library);
  }

  build(): Design {
    const { design, model, warn } = this;
    const gates = model.nodes.map(({ generic, nets, place }) => ({
      cell: genericCell(design.library, generic),
      nets,
      place,
    }));
    const references = resolveReferences(model.references, design.library, warn);
    if (model.outputs.length + gates.length + references.length === 0)
      throw new InputError("It holds neither an output nor a gate. Is it cut short?", model.place);
    for (const alias of model.aliases) this.addAlias(alias);
    design.blifForm.usesBarbuf = model.aliases.some((alias) => alias.isBarbuf);
    const isMapped = references.some(({ cell }) => cell.generic === undefined);
    const logic = isMapped ? this.withoutWires(gates) : gates;
    this.addPorts();
    for (const gate of [...logic, ...references]) this.addGate(gate);
    this.warnOfUndrivenNets();
    return design;
  }

  /** Among mapped gates, a `.names` that only copies its input is how tools write a wire between two names. */
  private withoutWires(gates: readonly Gate[]): Gate[] {
    const isWire = ({ cell }: Gate): boolean => cell.repeater === "buffer";
    for (const { nets, place } of gates.filter(isWire))
      this.addAlias({ source: nets[0] as string, name: nets[1] as string, place });
    return gates.filter((gate) => !isWire(gate));
  }

  private addAlias(alias: Alias): void {
    this.drive(alias.name, alias.place);
    this.aliases.set(alias.name, alias);
  }

  private addPorts(): void {
    const { design, model } = this;
    const addInput = (name: string, place: Place) => {
      this.drive(name, place);
      const { pin } = design.addPort({ name, direction: "input" });
      design.connect(pin, this.net(name, place));
      return pin;
    };
    for (const { name, place } of model.inputs) addInput(name, place);
    for (const { name, place } of model.clocks)
      if (design.findPort(name) === undefined) design.blifForm.clockPorts.add(addInput(name, place));
    for (const { name, place } of model.outputs) {
      const portName = design.findPort(name)?.direction === "input" ? name + FEEDTHROUGH_SUFFIX : name;
      if (design.findPort(portName) !== undefined) this.warn(`The output "${name}" is listed twice.`, place);
      else design.connect(design.addPort({ name: portName, direction: "output" }).pin, this.net(name, place));
    }
  }

  private addGate({ cell, nets, place }: Gate): void {
    const { design } = this;
    const outputs = nets.slice(cell.inputCount).filter((name) => name !== undefined);
    for (const name of outputs) this.drive(name, place);
    const ids = nets.map((name) => (name === undefined ? NONE : this.net(name, place)));
    const name = outputs.length === 0 ? undefined : design.netName(this.net(outputs[0], place));
    const instance = design.addInstance(cell, name && freeName(name, (other) => design.findInstance(other)));
    for (const [index, net] of ids.entries()) if (net !== NONE) design.connect(design.pinOf(instance, index), net);
  }

  private drive(name: string, place: Place): void {
    const other = this.drivenAt.get(name);
    if (other !== undefined) {
      const [first, second] = [other, place].sort((a, b) => Number(a.line) - Number(b.line));
      throw new InputError(`The net "${joined(name)}" already has a driver, on line ${first.line}.`, second);
    }
    this.drivenAt.set(name, place);
  }

  private net(name: string, place: Place): NetId {
    const { design } = this;
    const source = this.sourceOf(name);
    return getOrCreate(this.nets, source, () => {
      const net = design.addNet(freeName(joined(source), (other) => design.findNet(other)));
      this.firstNamedAt[net] = place;
      return net;
    });
  }

  /** Follows a chain of aliases to its start, and shortens it for the next time. */
  private sourceOf(name: string): string {
    const chain: Alias[] = [];
    for (let alias = this.aliases.get(name); alias !== undefined; alias = this.aliases.get(alias.source)) {
      if (chain.push(alias) > this.aliases.size)
        throw new InputError(`The net "${joined(alias.name)}" is driven only by itself.`, alias.place);
    }
    const source = chain.at(-1)?.source ?? name;
    for (const alias of chain) this.aliases.set(alias.name, { ...alias, source });
    return source;
  }

  private warnOfUndrivenNets(): void {
    const { design, warn } = this;
    const undriven = design.nets().filter((net) => design.driverOf(net) === NONE);
    for (const net of undriven.slice(0, MAX_NAMED_UNDRIVEN))
      warn(`Nothing drives the net "${design.netName(net)}", so no path starts there.`, this.firstNamedAt[net]);
    if (undriven.length > MAX_NAMED_UNDRIVEN)
      warn(
        `Nothing drives ${undriven.length - MAX_NAMED_UNDRIVEN} more nets. Is the file cut short?`,
        this.model.place,
      );
  }
}

/** A name from inside a subcircuit, with slashes between its scopes. */
function joined(name: string): string {
  return name.replaceAll(" ", "/");
}

function freeName(name: string, find: (name: string) => unknown): string {
  let free = name;
  while (find(free) !== undefined) free += "_";
  return free;
}
