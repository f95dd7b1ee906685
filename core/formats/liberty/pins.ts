import { suggest } from "../../base/spelling.ts";
import type { Direction } from "../../design/library/cell.ts";
import { compile, type Evaluator, type Expression, parseExpression } from "../../logic/expression.ts";
import { TruthTable } from "../../logic/truth-table.ts";
import { MAX_BUS_BITS } from "../scanner.ts";
import type { Header } from "./header.ts";
import type { Statement } from "./syntax.ts";

/** A pin with the groups that describe it: its bus or bundle, if it has one, and then its own. */
export class PinGroups {
  readonly groups: Statement[] = [];
  /** Its position in its bus or bundle. */
  bit = -1;

  constructor(readonly name: string) {}

  /** The innermost group that has the attribute. */
  holder(attribute: string): Statement | undefined {
    return this.groups.findLast((group) => group.find(attribute) !== undefined);
  }

  find(attribute: string): Statement | undefined {
    return this.holder(attribute)?.find(attribute);
  }

  numberOf(attribute: string): number | undefined {
    return this.holder(attribute)?.numberOf(attribute);
  }

  all(name: string): Statement[] {
    return this.groups.flatMap((group) => group.all(name));
  }

  get direction(): Direction | "internal" {
    const statement = this.find("direction");
    const choices = ["input", "output", "inout", "internal"] as const;
    const direction = choices.find((choice) => choice === statement?.text);
    if (direction !== undefined) return direction;
    if (statement === undefined) throw this.groups[0].error(`Pin "${this.name}" has no direction.`);
    throw statement.error(`"${statement.text}" is not a direction.${suggest(statement.text, choices)}`);
  }
}

/** A cell's signal pins in canonical order, and the functions written in terms of them. */
export class CellPins {
  readonly pins: readonly PinGroups[];
  readonly inputCount: number;
  readonly internalNames: readonly string[];
  readonly buses = new Map<string, number[]>();
  private readonly declared = new Map<string, PinGroups>();
  private readonly members = new Map<string, string[]>();
  private readonly indices = new Map<string, number>();
  private readonly tables = new Map<string, TruthTable | undefined>();

  /** `stateNames` are what the cell calls its state and that state's complement, if it has one. */
  constructor(
    private readonly cell: Statement,
    private readonly header: Header,
    private readonly stateNames: readonly string[],
  ) {
    for (const group of cell.members) {
      if (group.name === "pin") this.declare(group, group.words);
      else if (group.name === "bus" || group.name === "bundle") this.declareMembers(group);
    }
    const sorted = [...this.declared.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    const inputs = sorted.filter((pin) => pin.direction === "input");
    this.pins = [...inputs, ...sorted.filter((pin) => pin.direction === "output" || pin.direction === "inout")];
    this.inputCount = inputs.length;
    this.internalNames = sorted.filter((pin) => pin.direction === "internal").map((pin) => pin.name);
    for (const [index, pin] of this.pins.entries()) this.indices.set(pin.name, index);
    for (const bus of cell.all("bus")) this.buses.set(bus.text, this.indicesOf(bus));
  }

  /** The pins that a `related_pin` or the like names. Internal pins are left out. */
  indicesOf(statement: Statement): number[] {
    return statement.words
      .flatMap((word) => this.members.get(word) ?? expandRange(word, statement))
      .flatMap((name) => {
        if (!this.declared.has(name)) {
          throw statement.error(`Cell "${this.cell.text}" has no pin "${name}".${suggest(name, this.declared.keys())}`);
        }
        return this.indices.get(name) ?? [];
      });
  }

  /** Undefined if the expression is missing, too wide, or speaks of something other than inputs and state. */
  truthTable(statement: Statement | undefined): TruthTable | undefined {
    if (statement === undefined || statement.text === "") return undefined;
    const { text } = statement;
    if (!this.tables.has(text)) {
      const variableCount = this.inputCount + (this.stateNames.length > 0 ? 1 : 0);
      const evaluator = this.evaluator(statement, true);
      const fits = variableCount <= TruthTable.MAX_VARIABLES;
      this.tables.set(text, evaluator && fits ? TruthTable.of(variableCount, evaluator) : undefined);
    }
    return this.tables.get(text);
  }

  private evaluator(statement: Statement, mayNameOutputs: boolean): Evaluator | undefined {
    return compile(expressionOf(statement), (name) => {
      const index = this.indices.get(name) ?? -1;
      if (index >= 0 && index < this.inputCount) return (minterm) => ((minterm >> index) & 1) === 1;
      const polarity = this.stateNames.indexOf(name);
      if (polarity >= 0) return (minterm) => ((minterm >> this.inputCount) & 1) !== polarity;
      const output = mayNameOutputs ? this.pins[index]?.find("function") : undefined;
      return output && this.evaluator(output, false);
    });
  }

  private declare(group: Statement, words: readonly string[]): void {
    for (const name of words.flatMap((word) => expandRange(word, group))) {
      const pin = this.declared.get(name) ?? new PinGroups(name);
      pin.groups.push(group);
      this.declared.set(name, pin);
    }
  }

  private declareMembers(group: Statement): void {
    const names = group.name === "bundle" ? (group.find("members")?.words ?? []) : this.busBits(group);
    this.members.set(group.text, names);
    this.declare(group, names);
    for (const [bit, name] of names.entries()) Object.assign(this.declared.get(name) ?? {}, { bit });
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

function expressionOf(statement: Statement): Expression {
  try {
    return parseExpression(statement.text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw statement.error(`"${statement.text.slice(0, 80)}" is not a Boolean expression: ${error.message}.`);
  }
}

/** `D[1:0]` gives `D[1]` and `D[0]`; any other name gives itself. */
function expandRange(name: string, statement: Statement): string[] {
  const match = /^(.+)\[(\d+):(\d+)\]$/.exec(name);
  if (match === null) return [name];
  const from = Number(match[2]);
  const span = Number(match[3]) - from;
  if (!(Math.abs(span) < MAX_BUS_BITS))
    throw statement.error(`"${name}" is wider than the limit of ${MAX_BUS_BITS} bits.`);
  return Array.from({ length: Math.abs(span) + 1 }, (_, i) => `${match[1]}[${from + i * Math.sign(span)}]`);
}
