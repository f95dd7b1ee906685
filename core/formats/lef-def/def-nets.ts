import { suggest } from "../../base/spelling.ts";
import { type Design, DONT_TOUCH } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { checkDrivers } from "../check-drivers.ts";
import { pinIndexOf, SUPPLY_PIN, unknownPin } from "../lookup.ts";
import type { ByteRange, DefSource, SupplyList } from "./def-source.ts";
import type { DefWords } from "./def-words.ts";
import type { Technology } from "./lef-reader.ts";

/** A net's statement. `tie` is its value if it is a supply. */
interface NetStatement {
  readonly name: string;
  readonly pins: readonly PinId[];
  readonly tie: boolean | undefined;
  readonly start: number;
}

/** Reads NETS and SPECIALNETS. They make the design's nets or, if it came from Verilog, are checked against them. */
export class DefNets {
  /** The pins of PINS that are no ports of the design. */
  readonly supplyPorts = new Set<string>();
  /** The net that each port's own statement names. */
  readonly portNets = new Map<PinId, { readonly name: string } & ByteRange>();
  private readonly design: Design;
  /** The special nets that reach signal pins. */
  private readonly specialNets: NetStatement[] = [];
  /** With Verilog, by pin: whether the statement that stands for its net lists it. */
  private readonly isListed: Uint8Array;
  private listsComponents = false;

  constructor(
    private readonly words: DefWords,
    private readonly source: DefSource,
    private readonly technology: Technology,
    private readonly hasNetlist: boolean,
  ) {
    this.design = source.design;
    this.isListed = new Uint8Array(this.design.pinIdLimit);
  }

  readNet(start: number): void {
    const { words, source } = this;
    const isMustJoin = words.accept("MUSTJOIN");
    const name = isMustJoin ? "" : words.name();
    const pins: PinId[] = [];
    while (words.accept("(")) this.readConnection(pins);
    if (!words.sees("+") && !words.sees(";")) throw words.expected('"(", "+" or ";"');
    let tie: boolean | undefined;
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "USE") tie = words.supplyValue();
      else if (option === "NONDEFAULTRULE")
        words.note(
          "The net % has a non-default rule, which is not timed, and not given to nets split from it.",
          name,
          start,
        );
      else if (option === "FIXED" || option === "COVER")
        words.note("The net % has fixed wiring, which it loses if an edit touches it.", name, start);
    }
    const statement = { name, pins, tie, start };
    const net = isMustJoin ? NONE : this.hasNetlist ? this.match(statement) : this.create(statement);
    if (net === NONE) source.otherNets.push({ start, end: words.previousEnd });
    else if (source.netStatements.get(net) === undefined) source.netStatements.set(net, start, words.previousEnd);
  }

  readSpecialNet(start: number): void {
    const { words, design } = this;
    const list: SupplyList = { pinNames: new Set(), connections: [] };
    const name = words.name();
    const pins: PinId[] = [];
    while (words.sees("(")) {
      const opening = words.start;
      words.expect("(");
      const isPort = words.acceptPin(design);
      const owner = isPort ? "" : words.instanceName(design);
      const pinName = words.name();
      while (!words.accept(")")) words.skip('")"');
      const port = isPort ? design.findPort(pinName) : undefined;
      if (port !== undefined) pins.push(port.pin);
      else if (owner === "*") this.addSignalPins(pinName, pins);
      const instance = design.findInstance(owner);
      if (instance === undefined) continue;
      const index = pinIndexOf(design.cellOf(instance), pinName);
      if (index < 0) list.pinNames.add(pinName);
      else if (this.isSupply(design.cellOf(instance).name, pinName)) design.lockInstance(instance, DONT_TOUCH);
      else pins.push(design.pinOf(instance, index));
      list.connections.push({ instance, start: opening, end: words.previousEnd });
    }
    let tie: boolean | undefined;
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption())
      if (option === "USE") tie = words.supplyValue();
    if (list.connections.length > 0) this.source.supplyLists.push(list);
    if (pins.some(this.isOnComponent)) this.specialNets.push({ name, pins, tie, start });
  }

  /** Makes the connections that wait for the whole file, and notes what is amiss. */
  finish(): void {
    const { design, words } = this;
    const special = this.specialNets.map((statement) => this.joinSpecialNet(statement));
    if (this.hasNetlist) this.checkAgainstNetlist();
    else {
      this.joinPorts();
      checkDrivers(design, words.findings, (pin) => ({ source: words, offset: this.offsetOf(pin) }));
    }
    // A signal pin on a special net is wired in a way that we cannot redo.
    for (const pin of this.specialNets.flatMap(({ pins }) => pins.filter(this.isOnComponent)))
      design.lockInstance(design.instanceOf(pin), DONT_TOUCH);
    for (const net of special) if (net !== NONE) design.lockNet(net);
  }

  private readonly isOnComponent = (pin: PinId): boolean => !this.design.isPort(pin);

  private isSupply(cellName: string, pinName: string): boolean {
    return this.technology.outlines.get(cellName)?.pins.get(pinName)?.isSupply || SUPPLY_PIN.test(pinName);
  }

  /** Adds the signal pins that `( * pinName )` names. */
  private addSignalPins(pinName: string, pins: PinId[]): void {
    const { design } = this;
    if (SUPPLY_PIN.test(pinName)) return;
    const cells = new Set(
      design.library.cells.filter((cell) => !this.isSupply(cell.name, pinName) && pinIndexOf(cell, pinName) >= 0),
    );
    for (const instance of cells.size === 0 ? [] : design.instances()) {
      const cell = design.cellOf(instance);
      if (cells.has(cell)) pins.push(design.pinOf(instance, pinIndexOf(cell, pinName)));
    }
  }

  private create(statement: NetStatement): NetId {
    const { name, pins, tie, start } = statement;
    const { design } = this;
    if (tie !== undefined && pins.length === 0) return NONE;
    if (design.findNet(name) !== undefined) throw this.words.error(`Two nets are named "${name}".`, start);
    // Some tools mark a tie cell's net as a supply; it has its driver all the same.
    const isDriven = tie !== undefined && pins.some((pin) => design.drives(pin));
    return this.connect(statement, design.addNet(name, isDriven ? undefined : tie));
  }

  private connect({ name, pins, start }: NetStatement, net: NetId): NetId {
    const { design } = this;
    for (const pin of pins) {
      const other = design.netOf(pin);
      if (other !== NONE && other !== net)
        throw this.words.error(
          `Pin "${design.pinName(pin)}" is on both "${design.netName(other)}" and "${name}".`,
          start,
        );
      design.connect(pin, net);
    }
    return net;
  }

  private match({ name, pins, start }: NetStatement): NetId {
    const { design, source } = this;
    const net = pins.length === 0 ? NONE : design.netOf(pins[0]);
    if (pins.some((pin) => design.netOf(pin) !== net) || (net === NONE && pins.length > 1))
      throw this.words.error(
        `Net "${name}" joins other pins here than in the Verilog. Give files of the same design.`,
        start,
      );
    this.listsComponents ||= pins.some(this.isOnComponent);
    // An assign can make one net of two that the DEF has apart. The first statement then stands for both.
    if (net !== NONE && source.netStatements.get(net) !== undefined) source.partialNets.add(net);
    else for (const pin of pins) this.isListed[pin] = 1;
    return net;
  }

  private joinSpecialNet(statement: NetStatement): NetId {
    const { design, source } = this;
    const { name, pins } = statement;
    const known = design.findNet(name);
    if (this.hasNetlist) this.matchSpecialNet(statement);
    else if (known === undefined) this.create(statement);
    else this.connect(statement, known);
    const net = design.netOf(pins[0]);
    if (net !== NONE && design.pinCountOf(net) <= pins.length) source.specialNets.add(net);
    return net;
  }

  private matchSpecialNet({ pins, tie, start }: NetStatement): void {
    const { design } = this;
    for (const pin of pins) {
      const net = design.netOf(pin);
      this.isListed[pin] = 1;
      const isAlike = net !== NONE && (net === design.netOf(pins[0]) || design.tieOf(net) !== undefined);
      if (!isAlike || (tie !== undefined && design.tieOf(net) === !tie))
        this.words.note(
          "The pin % is on a special net here, but not in the Verilog, by which it is timed.",
          design.pinName(pin),
          start,
        );
    }
  }

  /** A port's own statement is enough to put it on a net. */
  private joinPorts(): void {
    const { design } = this;
    const waiting = new Map<string, PinId>();
    for (const [pin, { name }] of this.portNets) {
      if (design.netOf(pin) !== NONE) continue;
      const partner = waiting.get(name);
      if (partner !== undefined && design.netOf(partner) === NONE) design.connect(partner, design.addNet(name));
      const net = design.findNet(name);
      if (net === undefined) waiting.set(name, pin);
      else design.connect(pin, net);
    }
  }

  /** Finds the connections that the Verilog has and the DEF lacks. Their nets are written afresh. */
  private checkAgainstNetlist(): void {
    const { design, source, isListed } = this;
    for (let pin = 0 as PinId; pin < isListed.length; pin++) {
      const net = design.netOf(pin);
      if (isListed[pin] === 1 || net === NONE || design.pinCountOf(net) < 2) continue;
      const statement = source.netStatements.get(net);
      const port = this.portNets.get(pin);
      if (port !== undefined && statement !== undefined && port.name === this.words.nameOf(statement)) continue;
      source.partialNets.add(net);
      const isInFile = design.isPort(pin) ? port : source.instanceStatements.get(design.instanceOf(pin));
      if (!isInFile || !this.listsComponents || design.tieOf(net) !== undefined) continue;
      this.words.note(
        "The Verilog connects the pin %, but its net here lacks it. The Verilog is followed, and the net is written without its routing.",
        design.pinName(pin),
        statement?.start ?? this.offsetOf(pin),
      );
    }
  }

  private offsetOf(pin: PinId): number {
    const { design, source } = this;
    const own = design.isPort(pin) ? this.portNets.get(pin) : source.instanceStatements.get(design.instanceOf(pin));
    return (source.netStatements.get(design.netOf(pin)) ?? own)?.start ?? 0;
  }

  /** Reads what follows the bracket in `( instance pin )`, and adds the signal pins that it names. */
  private readConnection(pins: PinId[]): void {
    const { words, design } = this;
    const { start } = words;
    const isPort = words.acceptPin(design);
    const owner = isPort ? "" : words.instanceName(design);
    const pinName = words.name();
    if (words.accept("+")) words.expect("SYNTHESIZED");
    words.expect(")");
    if (isPort) {
      const port = design.findPort(pinName);
      if (port !== undefined) pins.push(port.pin);
      else if (!this.supplyPorts.has(pinName)) {
        const names = design.ports.map((other) => other.name);
        throw words.error(`PINS has no "${pinName}".${suggest(pinName, names)}`, start);
      }
    } else if (owner === "*") this.addSignalPins(pinName, pins);
    else {
      const instance = this.namedInstance(owner, start);
      const cell = design.cellOf(instance);
      const index = pinIndexOf(cell, pinName);
      if (index >= 0) pins.push(design.pinOf(instance, index));
      else if (!cell.otherPins.includes(pinName)) throw words.error(unknownPin(cell, pinName), start);
    }
  }

  private namedInstance(name: string, start: number): InstanceId {
    const { design } = this;
    const instance = design.findInstance(name);
    if (instance !== undefined) return instance;
    const names = design.instances().map((other) => design.instanceName(other));
    throw this.words.error(`COMPONENTS has no "${name}".${suggest(name, names)}`, start);
  }
}
