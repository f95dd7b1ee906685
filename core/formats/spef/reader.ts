import type { Warn } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import { ExtractedWires } from "../../design/layout/extracted-wires.ts";
import { RcTree } from "../../design/layout/rc-tree.ts";
import { Findings } from "../findings.ts";
import type { Input } from "../input.ts";
import { unitSize } from "../units.ts";
import { unescapeName } from "../words.ts";
import { RcNetwork } from "./rc-network.ts";
import { SpefWords } from "./words.ts";

/** Keywords outside the nets whose values change no delay. The last four describe ports. */
const OTHER_KEYWORDS = [
  ...["*SPEF", "*DESIGN", "*DATE", "*VENDOR", "*PROGRAM", "*VERSION", "*L_UNIT", "*VARIATION_PARAMETERS"],
  ...["*PORTS", "*PHYSICAL_PORTS", "*C", "*S", "*D", "*SC"],
];
const NET_KEYWORDS = ["*CONN", "*CAP", "*RES", "*INDUC", "*END", "*DRIVER", "*LOADS", "*RC", "*I", "*P"];

/** Reads SPEF (IEEE 1481), with detailed and reduced nets. Coupling capacitors go to ground. */
export function readSpef(input: Input, design: Design, warn: Warn): ExtractedWires {
  return new SpefReader(new SpefWords(input), design).read(warn);
}

class SpefReader {
  private readonly wires: ExtractedWires;
  private readonly findings = new Findings();
  private readonly supplyNets = new Set<string>();
  private capacitanceUnitFf = Number.NaN;
  private resistanceUnitOhm = Number.NaN;
  private timeUnitNs = Number.NaN;
  /** Which pins the capacitances include: `NONE`, `INPUT_ONLY` or `INPUT_OUTPUT`, if the file says. */
  private pinCap: string | undefined;
  private matchedCount = 0;
  /** The net that is being read: its name as written, its offset, and the loads that it states for pins. */
  private netName = "";
  private netStart = 0;
  private readonly statedLoadsFf = new Map<PinId, number>();
  private readonly network = new RcNetwork();
  private readonly tree = new RcTree();

  constructor(
    private readonly words: SpefWords,
    private readonly design: Design,
  ) {
    this.wires = new ExtractedWires(design);
  }

  read(warn: Warn): ExtractedWires {
    const { words, design } = this;
    if (!words.sees("*SPEF")) throw words.expected('"*SPEF"');
    while (!words.isAtEnd) this.readSection();
    const missing = this.wires.missingNets();
    if (missing.length > 0 && this.matchedCount === 0)
      throw words.error("None of its nets matches the design. Is it cut short, or from another netlist?", words.start);
    if (words.firstSpread !== undefined)
      warn(
        "Of each min:typ:max triplet, the typical value is used, for both setup and hold.",
        words.placeAt(words.firstSpread),
      );
    this.findings.report(warn);
    if (missing.length > 0) {
      const example = design.netName(missing[0]);
      warn(`${missing.length} nets, such as "${example}", have no parasitics here and get estimates.`, {
        file: words.input.name,
      });
    }
    return this.wires;
  }

  private note(message: string, written = this.netName, offset = this.netStart): void {
    this.findings.note(message, unescapeName(written), { source: this.words, offset });
  }

  private readSection(): void {
    const { words } = this;
    const { start } = words;
    if (!words.seesKeyword()) throw words.expected("a keyword such as *D_NET");
    const keyword = words.keyword();
    if (keyword === "*D_NET") this.readDetailedNet(this.readNetHeader(start));
    else if (keyword === "*R_NET") this.readReducedNet(start);
    else if (keyword === "*D_PNET" || keyword === "*R_PNET") {
      // A physical net, such as a supply or a shield, has no logical pins.
      while (!words.accept("*END")) words.skip('"*END"');
    } else if (keyword === "*NAME_MAP") words.readNameMap();
    else if (keyword === "*DIVIDER") words.divider = words.word();
    else if (keyword === "*DELIMITER") words.delimiter = words.word();
    else if (keyword === "*BUS_DELIMITER") words.busCharacters = words.word() + words.restOfSection().join("");
    else if (keyword === "*DESIGN_FLOW")
      this.pinCap = /PIN_CAP\s+(\w+)/.exec(words.restOfSection().join(" ").toUpperCase())?.[1];
    else if (keyword === "*C_UNIT") this.capacitanceUnitFf = this.readUnit("f", -15);
    else if (keyword === "*R_UNIT") this.resistanceUnitOhm = this.readUnit("ohm", 0);
    else if (keyword === "*T_UNIT") this.timeUnitNs = this.readUnit("s", -9);
    else if (keyword === "*POWER_NETS" || keyword === "*GROUND_NETS")
      while (!words.endsSection()) this.supplyNets.add(words.expandedName());
    else if (NET_KEYWORDS.includes(keyword)) throw words.error(`${keyword} stands outside any net.`, start);
    else {
      if (keyword === "*DEFINE" || keyword === "*PDEFINE")
        this.note(
          "The wires inside % are left to another SPEF file, which is not read. Give one flat file.",
          words.expandedName(),
          start,
        );
      else if (keyword === "*L" && words.value() > 0)
        this.note("The load % of a port is not applied. State it with set_load.", keyword, start);
      else if (keyword !== "*L" && !OTHER_KEYWORDS.includes(keyword))
        this.note("% is not a SPEF keyword, and is passed over.", keyword, start);
      words.restOfSection();
    }
  }

  private readUnit(symbol: string, exponent: number): number {
    const { start } = this.words;
    const text = this.words.restOfSection().join(" ");
    const size = unitSize(text, symbol, exponent);
    if (size === undefined) throw this.words.error(`"${text}" is not a unit that fits here.`, start);
    return size;
  }

  /** Gives the net's total capacitance. */
  private readNetHeader(start: number): number {
    const { words } = this;
    if (Number.isNaN(this.capacitanceUnitFf + this.resistanceUnitOhm))
      throw words.error("*C_UNIT and *R_UNIT must come before the nets.", start);
    this.netName = words.expandedName();
    this.netStart = start;
    this.network.clear();
    if (this.statedLoadsFf.size > 0) this.statedLoadsFf.clear();
    const totalFf = words.value() * this.capacitanceUnitFf;
    if (words.accept("*V")) words.number();
    return totalFf;
  }

  private readDetailedNet(totalFf: number): void {
    const { words, network, design } = this;
    const stranger = words.accept("*CONN") ? this.readConnections() : undefined;
    // Which end of a coupling capacitor is this net's may show only once the resistors are known.
    const couplings: [first: string, second: string, ff: number][] = [];
    const prefix = this.netName + words.delimiter;
    const isOwn = (name: string): boolean => network.find(name) !== undefined || name.startsWith(prefix);
    let capacitorCount = 0;
    const ground = (name: string, ff: number): void => {
      const node = network.node(name);
      network.capacitancesFf[node] += ff;
    };
    for (const hasCapacitors = words.accept("*CAP"); hasCapacitors && !words.endsSection(); capacitorCount++) {
      words.number();
      const first = words.expandedName("a node");
      const second = words.seesValue() ? undefined : words.expandedName("a node");
      const ff = words.value() * this.capacitanceUnitFf;
      if (second === undefined) ground(first, ff);
      else if (ff > 0) couplings.push([first, second, ff]);
    }
    for (const hasResistors = words.accept("*RES"); hasResistors && !words.endsSection(); ) {
      words.number();
      const from = network.node(words.expandedName("a node"));
      const to = network.node(words.expandedName("a node"));
      network.addResistor(from, to, words.value() * this.resistanceUnitOhm);
    }
    for (const [first, second, ff] of couplings) ground(isOwn(first) || !isOwn(second) ? first : second, ff);
    if (words.accept("*INDUC") && words.restOfSection().length > 0)
      this.note("The inductance of the net % is not timed.");
    words.expect("*END");
    const nodeCount = network.pins.length;
    const net = this.matchNet(stranger);
    if (net === NONE) return;
    const isComplete = network.pins.length === nodeCount;
    if (capacitorCount === 0) network.capacitancesFf.fill(totalFf / network.pins.length);
    this.removePinLoads(totalFf, this.pinCap ?? "NONE");
    network.buildTree(network.pins.indexOf(design.driverOf(net)), this.tree, this.timedLoadFf);
    if (network.openPin !== NONE && isComplete)
      this.note(
        "No resistors join the pin % to its driver, so it is timed as if it stood there.",
        design.pinName(network.openPin),
      );
    else if (network.hasOpenWire && isComplete)
      this.note("The net % has capacitance that no resistor reaches. It is counted at the driver.");
    this.wires.set(net, this.tree);
  }

  /** Gives the first pin that the design lacks, if there is one. */
  private readConnections(): string | undefined {
    const { words, design, network } = this;
    let stranger: string | undefined;
    let pin: PinId = NONE;
    while (!(words.sees("*CAP") || words.sees("*RES") || words.sees("*INDUC") || words.sees("*END"))) {
      const isPort = words.accept("*P");
      if (isPort || words.accept("*I")) {
        const name = words.expandedName();
        const node = network.node(name);
        pin = isPort ? words.findPort(design, name) : words.findPin(design, name);
        network.pins[node] = pin;
        if (pin === NONE) stranger ??= name;
      } else if (words.accept("*L")) this.statedLoadsFf.set(pin, words.value() * this.capacitanceUnitFf);
      else if (words.sees("*D_NET") || words.sees("*R_NET")) throw words.expected('"*END"');
      else words.skip('"*END"');
    }
    return stranger;
  }

  /** A reduced net has a pi model for each of its drivers, and an Elmore delay for each load. */
  private readReducedNet(start: number): void {
    const { words, design, network } = this;
    const totalFf = this.readNetHeader(start);
    if (Number.isNaN(this.timeUnitNs)) throw words.error("*T_UNIT must come before a reduced net.", start);
    let stranger: string | undefined;
    const readPin = (): PinId => {
      const name = words.expandedName();
      const port = words.findPort(design, name);
      const pin = port === NONE ? words.findPin(design, name) : port;
      const node = network.node(name);
      network.pins[node] = pin;
      if (pin === NONE) stranger ??= name;
      return pin;
    };
    const models: { driver: PinId; pi: number[]; elmoreNs: Map<PinId, number> }[] = [];
    while (words.accept("*DRIVER")) {
      const driver = readPin();
      if (words.accept("*CELL")) words.word();
      words.expect("*C2_R1_C1");
      const pi = [this.capacitanceUnitFf, this.resistanceUnitOhm, this.capacitanceUnitFf].map(
        (unit) => unit * words.value(),
      );
      const elmoreNs = new Map<PinId, number>();
      words.expect("*LOADS");
      while (words.accept("*RC")) {
        elmoreNs.set(readPin(), words.value() * this.timeUnitNs);
        // Poles and residues refine the Elmore delay, which is all that the timer uses of a detailed net too.
        while (words.accept("*Q") || words.accept("*K")) words.restOfSection();
      }
      models.push({ driver, pi, elmoreNs });
    }
    words.expect("*END");
    const net = this.matchNet(stranger);
    if (net === NONE) return;
    const model = models.find(({ driver }) => driver === design.driverOf(net)) ?? models.at(0);
    const [nearFf, ohm, farFf] = model?.pi ?? [0, 0, totalFf];
    const pinsFf = design
      .pinsOn(net)
      .reduce((sum, pin) => sum + this.includedFf(pin, this.pinCap ?? "INPUT_OUTPUT"), 0);
    const { tree } = this;
    tree.reset(design.driverOf(net));
    tree.capacitanceFf[0] = Math.max(nearFf + Math.min(farFf - pinsFf, 0), 0);
    const far = tree.add(0, NONE, ohm, Math.max(farFf - pinsFf, 0));
    for (const pin of design.pinsOn(net)) if (pin !== design.driverOf(net)) tree.add(far, pin, 0, 0);
    model?.elmoreNs.delete(NONE);
    tree.statedElmoreNs = model?.elmoreNs;
    this.wires.set(net, tree);
  }

  /** The design's net for the one just read, or `NONE`. The network gains a node for each pin that it lacked. */
  private matchNet(stranger: string | undefined): NetId {
    const { design, words, network } = this;
    // The pins know their net even where an assign has given it another name.
    const listed = network.pins.filter((pin) => pin !== NONE);
    const net =
      listed.length > 0 ? design.netOf(listed[0]) : (words.find(this.netName, (name) => design.findNet(name)) ?? NONE);
    const isAstray = listed.some((pin) => design.netOf(pin) !== net);
    if (isAstray) this.note("The net % joins other pins than in the design, and is passed over.");
    else if (net === NONE && listed.length !== 1 && !this.supplyNets.has(this.netName))
      this.note("The net % is not in the design.");
    if (net === NONE || isAstray) return NONE;
    this.matchedCount++;
    if (design.driverOf(net) === NONE) return NONE;
    if (stranger !== undefined)
      this.note("The pin % is not in the design. Its wire counts, but not its load.", stranger);
    if (this.wires.has(net))
      this.note("The net % is described a second time, or under a second name. Only this part is used.");
    const present = new Set(listed);
    if (present.size < listed.length)
      throw words.error(`Net "${unescapeName(this.netName)}" has one pin under two names.`, this.netStart);
    if (present.size === design.pinCountOf(net)) return net;
    if (network.pins.length > 0)
      this.note("The net % lacks pins that it has in the design. They are timed as if at its driver.");
    for (const pin of design.pinsOn(net)) if (!present.has(pin)) network.addNode(pin);
    return net;
  }

  /**
   * The timer adds the pins' loads itself. PIN_CAP says whether the total includes them, and the capacitors then do so
   * as far as they add up to it. Each pin's own node gives up its share first.
   */
  private removePinLoads(totalFf: number, pinCap: string): void {
    if (pinCap === "NONE") return;
    const { pins, capacitancesFf } = this.network;
    const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
    const loadsFf = pins.map((pin) => this.includedFf(pin, pinCap));
    const [pinsFf, givenFf] = [sum(loadsFf), sum(capacitancesFf)];
    const excessFf = Math.min(givenFf + pinsFf - totalFf, pinsFf, givenFf);
    if (!(excessFf > 0)) return;
    for (const [node, ff] of loadsFf.entries())
      capacitancesFf[node] = Math.max(capacitancesFf[node] - (ff * excessFf) / pinsFf, 0);
    const scale = (givenFf - excessFf) / sum(capacitancesFf) || 0;
    for (const node of capacitancesFf.keys()) capacitancesFf[node] *= Math.min(scale, 1);
  }

  private includedFf(pin: PinId, pinCap: string): number {
    if (pin === NONE || pinCap === "NONE" || (pinCap === "INPUT_ONLY" && this.design.drives(pin))) return 0;
    return this.statedLoadsFf.get(pin) ?? (this.design.isPort(pin) ? 0 : this.design.cellPinOf(pin).capacitanceFf);
  }

  /** What the timer counts for a pin in its Elmore delays. */
  private readonly timedLoadFf = (pin: PinId): number => {
    if (this.design.isPort(pin)) return 0;
    const { loadFf } = this.design.cellPinOf(pin);
    return (loadFf[0] + loadFf[1]) / 2;
  };
}
