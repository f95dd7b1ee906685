import type { Warn } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import { ExtractedWires } from "../../design/layout/extracted-wires.ts";
import { RcTree } from "../../design/layout/rc-tree.ts";
import type { Input } from "../input.ts";
import { STAR } from "../scanner.ts";
import { unitSize } from "../units.ts";
import { unescapeName, Words } from "../words.ts";

interface Node {
  pin: PinId;
  capacitanceFf: number;
  readonly resistors: { readonly to: Node; readonly ohm: number }[];
  isInTree: boolean;
}

/** Reads detailed SPEF. Coupling capacitors go to ground, and a resistor that closes a loop is left out. */
export function readSpef(input: Input, design: Design, warn: Warn): ExtractedWires {
  return new SpefReader(new Words(input, "slash"), design, warn).read();
}

class SpefReader {
  private readonly wires: ExtractedWires;
  private readonly tree = new RcTree();
  private readonly nameMap = new Map<string, string>();
  private divider = "/";
  private delimiter = ":";
  private busCharacters = "[]";
  private capacitanceUnitFf = Number.NaN;
  private resistanceUnitOhm = Number.NaN;
  private includesPinCapacitance = false;
  /** For each kind of mismatch with the netlist: how many nets have it, and the first. */
  private readonly mismatches = new Map<string, { count: number; name: string; offset: number }>();

  constructor(
    private readonly words: Words,
    private readonly design: Design,
    private readonly warn: Warn,
  ) {
    this.wires = new ExtractedWires(design);
  }

  read(): ExtractedWires {
    const { words, design } = this;
    words.expect("*SPEF");
    this.skipValues();
    while (!words.isAtEnd) this.readSection();
    const lacking = design
      .nets()
      .filter((net) => !this.wires.has(net) && design.pinCountOf(net) > 1 && design.driverOf(net) !== NONE);
    if (lacking.length > 0 && lacking.length === design.nets().filter((net) => design.pinCountOf(net) > 1).length) {
      throw words.error("None of its nets matches the design. Is it cut short, or from another netlist?", words.start);
    }
    for (const [problem, { count, name, offset }] of this.mismatches) {
      this.warn(`${count} nets, such as "${name}", ${problem}.`, words.placeAt(offset));
    }
    if (lacking.length > 0) {
      this.warn(
        `${lacking.length} nets, such as "${design.netName(lacking[0])}", have no parasitics here and get estimates.`,
        { file: words.input.name },
      );
    }
    return this.wires;
  }

  private readSection(): void {
    const { words } = this;
    const { start } = words;
    if (!this.seesKeyword()) throw words.expected("a keyword such as *D_NET");
    const keyword = words.word();
    if (keyword === "*D_NET") this.readNet(start);
    else if (keyword === "*NAME_MAP") while (!this.endsSection()) this.nameMap.set(words.word(), words.word());
    else if (keyword === "*DIVIDER") this.divider = words.word();
    else if (keyword === "*DELIMITER") this.delimiter = words.word();
    else if (keyword === "*BUS_DELIMITER") this.busCharacters = this.skipValues().join("");
    else if (keyword === "*DESIGN_FLOW")
      this.includesPinCapacitance = this.skipValues().some((value) => /PIN_CAP\s+INPUT/.test(value));
    else if (keyword === "*C_UNIT") this.capacitanceUnitFf = this.readUnit("f", -15);
    else if (keyword === "*R_UNIT") this.resistanceUnitOhm = this.readUnit("ohm", 0);
    else if (keyword === "*R_NET" || keyword === "*D_PNET" || keyword === "*R_PNET") {
      this.noteMismatch(`are given as ${keyword}, which is not read`, this.nameOf(words.word()), start);
      while (!words.accept("*END")) words.skip('"*END"');
    } else if (["*CONN", "*CAP", "*RES", "*END"].includes(keyword))
      throw words.error(`${keyword} stands outside any *D_NET.`, start);
    else this.skipValues();
  }

  private readUnit(symbol: string, exponent: number): number {
    const { start } = this.words;
    const text = this.skipValues().join(" ");
    const size = unitSize(text, symbol, exponent);
    if (size === undefined) throw this.words.error(`"${text}" is not a unit that fits here.`, start);
    return size;
  }

  private readNet(start: number): void {
    const { words } = this;
    if (Number.isNaN(this.capacitanceUnitFf + this.resistanceUnitOhm))
      throw words.error("*C_UNIT and *R_UNIT must come before the nets.", start);
    const netWord = this.expand(words.word());
    const totalFf = this.value() * this.capacitanceUnitFf;
    const nodes = new Map<string, Node>();
    const nodeOf = (name: string): Node => {
      const node = nodes.get(name) ?? { pin: NONE, capacitanceFf: 0, resistors: [], isInTree: false };
      nodes.set(name, node);
      return node;
    };
    if (words.accept("*V")) words.number();
    if (words.accept("*CONN")) {
      while (!["*CAP", "*RES", "*INDUC", "*END"].some((keyword) => words.sees(keyword))) {
        const isPort = words.accept("*P");
        if (isPort || words.accept("*I")) {
          const name = this.expand(words.word());
          nodeOf(name).pin = this.pinOf(name, isPort);
        } else if (words.sees("*D_NET")) throw words.expected('"*END"');
        else words.skip('"*END"');
      }
    }
    const isOwn = (name: string): boolean => nodes.has(name) || name.startsWith(netWord + this.delimiter);
    const hasCapacitors = words.accept("*CAP");
    while (hasCapacitors && !this.endsSection()) {
      words.number();
      const first = this.expand(words.word("a node"));
      const second = /^[-+.\d]/.test(String.fromCharCode(words.bytes[words.start]))
        ? first
        : this.expand(words.word("a node"));
      nodeOf(isOwn(first) || !isOwn(second) ? first : second).capacitanceFf += this.value() * this.capacitanceUnitFf;
    }
    for (const hasResistors = words.accept("*RES"); hasResistors && !this.endsSection(); ) {
      words.number();
      const [a, b] = [words.word("a node"), words.word("a node")].map((word) => nodeOf(this.expand(word)));
      const ohm = this.value() * this.resistanceUnitOhm;
      a.resistors.push({ to: b, ohm });
      b.resistors.push({ to: a, ohm });
    }
    if (words.accept("*INDUC")) this.skipValues();
    words.expect("*END");
    this.store(this.nameOf(netWord), [...nodes.values()], hasCapacitors ? 0 : totalFf, start);
  }

  /** Roots the net's nodes at its driver. Whatever no resistor reaches is joined to the driver directly. */
  private store(name: string, nodes: Node[], lumpedFf: number, offset: number): void {
    const { design, tree } = this;
    // The pins know their net even where an assign has given it another name.
    const connected = nodes.find((node) => node.pin !== NONE);
    const net: NetId = (connected && design.netOf(connected.pin)) ?? design.findNet(name) ?? NONE;
    const isAstray = nodes.some((node) => node.pin !== NONE && design.netOf(node.pin) !== net);
    if (net === NONE) this.noteMismatch("are not in the design", name, offset);
    else if (isAstray) this.noteMismatch("join other pins than in the design", name, offset);
    if (net === NONE || isAstray || design.driverOf(net) === NONE) return;
    const listed = new Set(nodes.map((node) => node.pin));
    const unlisted = design.pinsOn(net).filter((pin) => !listed.has(pin));
    if (unlisted.length > 0 && connected !== undefined)
      this.noteMismatch("lack pins that they have in the design", name, offset);
    const all = [...nodes, ...unlisted.map((pin): Node => ({ pin, capacitanceFf: 0, resistors: [], isInTree: false }))];
    const order: Node[] = [];
    const add = (node: Node, parent: number, ohm: number): void => {
      node.isInTree = true;
      order.push(node);
      tree.add(parent, node.pin, ohm, Math.max(node.capacitanceFf - this.includedFf(node.pin), 0));
    };
    tree.nodeCount = 0;
    for (const root of [...all.filter((node) => node.pin === design.driverOf(net)), ...all]) {
      if (root.isInTree) continue;
      add(root, order.length === 0 ? NONE : 0, 0);
      for (let at = order.length - 1; at < order.length; at++) {
        for (const { to, ohm } of order[at].resistors) if (!to.isInTree) add(to, at, ohm);
      }
    }
    tree.capacitanceFf[0] += lumpedFf;
    this.wires.set(net, tree);
  }

  /** The part of a node's capacitance that is its pin's, which the timer will add again. */
  private includedFf(pin: PinId): number {
    if (!this.includesPinCapacitance || pin === NONE || this.design.isPort(pin)) return 0;
    return this.design.cellPinOf(pin).capacitanceFf;
  }

  /** A number, or the middle one of `min:typ:max`. */
  private value(): number {
    const { words } = this;
    const { start, position: end } = words;
    const colon = words.bytes.subarray(start, end).indexOf(58);
    const next = colon < 0 ? -1 : words.bytes.subarray(0, end).indexOf(58, start + colon + 1);
    const value = words.decimal(start + colon + 1, next < 0 ? end : next);
    if (value < 0) throw words.error("A resistance or capacitance cannot be negative.", start);
    words.skip("a number");
    return value;
  }

  /** Replaces a leading `*12` by the name that it stands for. */
  private expand(word: string): string {
    if (!word.startsWith("*")) return word;
    const cut = word.indexOf(this.delimiter);
    const name = this.nameMap.get(cut < 0 ? word : word.slice(0, cut));
    if (name === undefined) throw this.words.error(`"${word}" is not in the name map.`, this.words.previousEnd - 1);
    return cut < 0 ? name : name + word.slice(cut);
  }

  /** A name as the design spells it. */
  private nameOf(word: string): string {
    if (this.divider === "/" && this.busCharacters === "[]") return unescapeName(word);
    const ours = new Map([
      [this.divider, "/"],
      [this.busCharacters[0], "["],
      [this.busCharacters[1], "]"],
    ]);
    return word.replace(/\\?./g, (text) => text[1] ?? ours.get(text) ?? text);
  }

  private pinOf(word: string, isPort: boolean): PinId {
    if (isPort) return this.design.findPort(this.nameOf(word))?.pin ?? NONE;
    const cut = word.lastIndexOf(this.delimiter);
    return this.design.findPin(`${this.nameOf(word.slice(0, cut))}/${this.nameOf(word.slice(cut + 1))}`) ?? NONE;
  }

  private seesKeyword(): boolean {
    const { bytes, start } = this.words;
    return bytes[start] === STAR && bytes[start + 1] >= 65;
  }

  private endsSection(): boolean {
    return this.words.isAtEnd || this.seesKeyword();
  }

  private skipValues(): string[] {
    const values: string[] = [];
    while (!this.endsSection()) values.push(this.words.word());
    return values;
  }

  private noteMismatch(problem: string, name: string, offset: number): void {
    const known = this.mismatches.get(problem) ?? { count: 0, name, offset };
    known.count++;
    this.mismatches.set(problem, known);
  }
}
