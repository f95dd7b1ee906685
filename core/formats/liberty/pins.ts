import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Condition } from "../../design/library/condition.ts";
import type { TruthTable } from "../../logic/truth-table.ts";
import { MAX_BUS_BITS } from "../scanner.ts";
import type { Header } from "./header.ts";
import { CellLogic } from "./logic.ts";
import type { Statement } from "./syntax.ts";

const DIRECTIONS = ["input", "output", "inout", "internal"] as const;

/** A pin with the groups that describe it: its bus or bundle, if it has one, and then its own. */
export class PinGroups {
  readonly groups: Statement[] = [];
  /** Its position in its bus or bundle, and the width of that. */
  bit = -1;
  width = 0;
  /** Where the groups of a `scaled_cell` start. */
  scaledFrom = 0;

  constructor(readonly name: string) {}

  /** The innermost group that has the attribute. */
  holder(attribute: string): Statement | undefined {
    const { groups } = this;
    for (let i = groups.length - 1; i >= 0; i--) if (groups[i].find(attribute) !== undefined) return groups[i];
    return undefined;
  }

  find(attribute: string): Statement | undefined {
    return (this.groups.length === 1 ? this.groups[0] : this.holder(attribute))?.find(attribute);
  }

  numberOf(attribute: string): number | undefined {
    return this.holder(attribute)?.numberOf(attribute);
  }

  /** Its groups that may have members of that name. Those of a `scaled_cell` replace the cell's own. */
  holders(name: string): Statement[] {
    if (this.groups.length === 1) return this.groups;
    const has = (group: Statement): boolean => group.find(name) !== undefined;
    const scaled = this.groups.slice(this.scaledFrom).filter(has);
    return scaled.length > 0 ? scaled : this.groups.filter(has);
  }

  all(name: string): Statement[] {
    if (this.groups.length === 1) return this.groups[0].all(name);
    return this.holders(name).flatMap((group) => group.all(name));
  }

  get direction(): Direction | "internal" {
    const statement = this.find("direction");
    const text = statement?.text;
    const direction = DIRECTIONS.find((choice) => choice === text);
    if (direction !== undefined) return direction;
    if (statement === undefined) throw this.groups[0].error(`Pin "${this.name}" has no direction.`);
    throw statement.error(`"${statement.text}" is not a direction.${suggest(statement.text, DIRECTIONS)}`);
  }
}

/** A cell's signal pins in canonical order, and the functions written in terms of them. */
export class CellPins {
  /** Inputs, outputs, and last the internal pins that timing groups name. */
  readonly pins: readonly PinGroups[];
  readonly inputCount: number;
  /** The internal pins that are not among `pins`. */
  readonly untimedNames: readonly string[];
  readonly buses = new Map<string, number[]>();
  readonly logic: CellLogic;
  private readonly declared = new Map<string, PinGroups>();
  private readonly members = new Map<string, string[]>();
  private readonly indices = new Map<string, number>();
  /** Matches a bit or a range of a bus, if the library's `bus_naming_style` is not the usual one. */
  private readonly styledBits: RegExp | undefined;

  /** `stateNames` are what the cell calls its state and that state's complement, if it has one. */
  constructor(
    private readonly cell: Statement,
    scaledCell: Statement | undefined,
    private readonly header: Header,
    stateNames: readonly string[],
  ) {
    this.styledBits = styledBitsOf(header.textOf("bus_naming_style"), cell.all("bus"));
    this.declareAll(cell);
    if (scaledCell !== undefined) {
      for (const pin of this.declared.values()) pin.scaledFrom = pin.groups.length;
      this.declareAll(scaledCell);
    }
    const sorted = [...this.declared.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    const inputs = sorted.filter((pin) => pin.direction === "input");
    const outputs = sorted.filter((pin) => pin.direction === "output" || pin.direction === "inout");
    const internal = sorted.filter((pin) => pin.direction === "internal");
    const timed = internal.length === 0 ? new Set() : this.timedNames();
    this.pins = [...inputs, ...outputs, ...internal.filter(({ name }) => timed.has(name))];
    this.inputCount = inputs.length;
    this.untimedNames = internal.map(({ name }) => name).filter((name) => !timed.has(name));
    for (const [index, pin] of this.pins.entries()) this.indices.set(pin.name, index);
    for (const bus of cell.all("bus")) this.buses.set(bus.text, this.indicesOf(bus));
    const meaning: ConstructorParameters<typeof CellLogic> = [
      this.pins.map(({ name }) => name),
      inputs.length,
      this.pins.map((pin, index) => (index < inputs.length ? undefined : this.textOf(pin.find("function"), pin))),
      stateNames,
    ];
    this.logic = getOrCreate(header.logics, JSON.stringify(meaning), () => new CellLogic(...meaning));
    for (const pin of this.pins.slice(inputs.length)) this.namesIn(pin.find("function"), pin);
  }

  has(name: string): boolean {
    return this.declared.has(name) || this.members.has(name);
  }

  /** The pins that `words` name, by default those of a `related_pin` or the like. Untimed internal pins are left out. */
  indicesOf(statement: Statement, words = statement.words): number[] {
    const indices: number[] = [];
    for (const word of words) {
      for (const name of this.expand(word, statement)) {
        const index = this.indices.get(name);
        if (index !== undefined) indices.push(index);
        else if (!this.declared.has(name))
          throw statement.error(`Cell "${this.cell.text}" has no pin "${name}".${suggest(name, this.declared.keys())}`);
      }
    }
    return indices;
  }

  /** The names in an expression, with each bus or bundle as its members. */
  namesIn(statement: Statement | undefined, pin?: PinGroups): readonly string[] {
    if (statement === undefined) return [];
    const names = this.interpret(statement, pin, (text) => this.logic.namesIn(text)) ?? [];
    return this.members.size === 0 ? names : names.flatMap((name) => this.expand(name, statement));
  }

  /** Undefined if the expression is missing, too wide, or speaks of something other than inputs and state. */
  truthTable(statement: Statement | undefined, pin?: PinGroups): TruthTable | undefined {
    return this.interpret(statement, pin, (text) => this.logic.truthTable(text));
  }

  condition(statement: Statement | undefined, pin?: PinGroups): Condition | undefined {
    return this.interpret(statement, pin, (text) => this.logic.condition(text));
  }

  /** An expression as it applies to `pin`: a bus as wide as the pin's own stands for its bit in the same position. */
  textOf(statement: Statement | undefined, pin?: PinGroups): string | undefined {
    const text = statement?.text;
    if (statement === undefined || !text) return undefined;
    if (this.members.size === 0) return text;
    return this.canonical(text).replace(/[\w.[\]:$]+/g, (word) => {
      const bits = this.expand(word, statement);
      return bits.length === pin?.width ? bits[pin.bit] : word;
    });
  }

  private interpret<Meaning>(
    statement: Statement | undefined,
    pin: PinGroups | undefined,
    meaningOf: (text: string) => Meaning,
  ): Meaning | undefined {
    const text = this.textOf(statement, pin);
    if (statement === undefined || text === undefined) return undefined;
    try {
      return meaningOf(text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      throw statement.error(`"${statement.text.slice(0, 80)}" is not a Boolean expression: ${error.message}.`);
    }
  }

  private canonical(text: string): string {
    return this.styledBits === undefined ? text : text.replace(this.styledBits, "$1[$2]");
  }

  private expand(word: string, statement: Statement): string[] {
    return this.members.get(word) ?? expandRange(this.canonical(word), statement);
  }

  /** The pins that have timing groups, or that these relate to. */
  private timedNames(): Set<string> {
    const names = new Set<string>();
    for (const pin of this.declared.values()) {
      for (const group of pin.all("timing")) {
        names.add(pin.name);
        for (const related of [...group.all("related_pin"), ...group.all("related_bus_pins")])
          for (const name of related.words.flatMap((word) => this.expand(word, related))) names.add(name);
      }
    }
    return names;
  }

  private declareAll(cell: Statement): void {
    for (const group of cell.members) {
      if (group.name === "pin") this.declare(group, group.words);
      else if (group.name === "bus" || group.name === "bundle") this.declareMembers(group);
    }
  }

  private declare(group: Statement, words: readonly string[]): void {
    for (const name of words.flatMap((word) => expandRange(this.canonical(word), group)))
      getOrCreate(this.declared, name, () => new PinGroups(name)).groups.push(group);
  }

  private declareMembers(group: Statement): void {
    const names = getOrCreate(this.members, group.text, () =>
      group.name === "bundle" ? (group.find("members")?.words ?? []) : this.busBits(group),
    );
    this.declare(group, names);
    for (const [bit, name] of names.entries())
      Object.assign(this.declared.get(name) ?? {}, { bit, width: names.length });
    for (const pin of group.all("pin")) this.declare(pin, pin.words);
  }

  private busBits(bus: Statement): string[] {
    const typeName = bus.textOf("bus_type") ?? "";
    const types = [...this.cell.all("type"), ...this.header.library.all("type")];
    const type = types.find((candidate) => candidate.text === typeName);
    if (type === undefined) {
      const hint = suggest(
        typeName,
        types.map((other) => other.text),
      );
      throw bus.error(`Bus "${bus.text}" has the unknown bus_type "${typeName}".${hint}`);
    }
    const from = type.numberOf("bit_from") ?? (type.numberOf("bit_width") ?? 1) - 1;
    return expandRange(`${bus.text}[${from}:${type.numberOf("bit_to") ?? 0}]`, bus);
  }
}

function styledBitsOf(style: string | undefined, buses: readonly Statement[]): RegExp | undefined {
  const [, open, close] = /^%s(.*)%d(.*)$/.exec(style ?? "") ?? [];
  if (open === undefined || open === "[" || buses.length === 0) return undefined;
  const literal = (text: string): string => text.replace(/\W/g, "\\$&");
  const names = buses.map(({ text }) => literal(text)).join("|");
  return new RegExp(`\\b(${names})${literal(open)}(\\d+(?::\\d+)?)${literal(close)}(?!\\w)`, "g");
}

/** `D[1:0]` gives `D[1]` and `D[0]`; any other name gives itself. */
function expandRange(name: string, statement: Statement): string[] {
  const match = !name.endsWith("]") ? null : /^(.+)\[(\d+):(\d+)\]$/.exec(name);
  if (match === null) return [name];
  const from = Number(match[2]);
  const span = Number(match[3]) - from;
  if (!(Math.abs(span) < MAX_BUS_BITS))
    throw statement.error(`"${name}" is wider than the limit of ${MAX_BUS_BITS} bits.`);
  return Array.from({ length: Math.abs(span) + 1 }, (_, i) => `${match[1]}[${from + i * Math.sign(span)}]`);
}
