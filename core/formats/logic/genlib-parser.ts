import { InputError, messageOf, type Place } from "../../base/errors.ts";
import { NEGATIVE_UNATE, POSITIVE_UNATE } from "../../design/library/arcs.ts";
import type { LatchTiming, LatchType, PinTiming } from "../../design/library/generic.ts";
import { compile, type Expression, parseExpression } from "../../logic/expression.ts";
import { TruthTable } from "../../logic/truth-table.ts";
import type { Input } from "../input.ts";
import { type Line, linesOf, quoted } from "./lines.ts";
import { line, linearTiming } from "./pin-timing.ts";

export interface GenlibPin extends PinTiming {
  readonly name: string;
  readonly transitions: number;
  readonly maxLoadFf: number;
}

export interface GenlibGate {
  readonly name: string;
  readonly areaUm2: number;
  /** Sorted by name. They are the variables of `function`. */
  readonly inputs: readonly GenlibPin[];
  readonly output: string;
  readonly function: TruthTable;
  readonly place: Place;
}

export interface GenlibLatch {
  readonly type: LatchType;
  readonly timing: LatchTiming;
  readonly place: Place;
}

export interface Genlib {
  readonly gates: GenlibGate[];
  readonly latches: GenlibLatch[];
}

const PHASES = { INV: NEGATIVE_UNATE, NONINV: POSITIVE_UNATE, UNKNOWN: POSITIVE_UNATE | NEGATIVE_UNATE };
const LATCH_TYPES = {
  RISING_EDGE: "re",
  FALLING_EDGE: "fe",
  ACTIVE_HIGH: "ah",
  ACTIVE_LOW: "al",
  ASYNCH: "as",
} as const;
const CONSTANTS = new Map([
  ["CONST0", () => false],
  ["CONST1", () => true],
]);

export function parseGenlib(input: Input): Genlib {
  return new GenlibParser(input).parse();
}

class GenlibParser {
  private readonly words: Line[];
  private next = 0;

  constructor(private readonly input: Input) {
    this.words = [...linesOf(input)].flatMap(({ text, place }) =>
      (text.match(/"[^"]*"|[=;]|[^\s=;]+/g) ?? []).map((word) => ({ text: word, place })),
    );
  }

  parse(): Genlib {
    const genlib: Genlib = { gates: [], latches: [] };
    do {
      if (this.accept("GATE")) genlib.gates.push(this.gate());
      else if (this.accept("LATCH")) genlib.latches.push(this.latch());
      else throw this.expected("GATE or LATCH");
    } while (this.next < this.words.length);
    return genlib;
  }

  private gate(): GenlibGate {
    const { place } = this.words[this.next - 1];
    const name = this.word("a gate's name");
    const areaUm2 = this.number("its area");
    const output = this.word("its output");
    const expression = this.formula();
    const names = [...new Set(namesIn(expression))].filter((pin) => !CONSTANTS.has(pin)).sort();
    const fail = (problem: string): InputError => new InputError(`The gate "${name}" ${problem}.`, place);
    if (names.length > TruthTable.MAX_VARIABLES) throw fail(`has more than ${TruthTable.MAX_VARIABLES} inputs`);
    const pins = new Map<string, GenlibPin>();
    while (this.accept("PIN")) {
      const pin = { name: this.word("a pin's name"), transitions: this.choice(PHASES), ...this.timing() };
      if (pin.name !== "*" && !names.includes(pin.name)) throw fail(`has a PIN "${pin.name}" that its formula lacks`);
      if (pins.has(pin.name)) throw fail(`has the PIN "${pin.name}" twice`);
      pins.set(pin.name, pin);
    }
    const inputs = names.map((pinName) => {
      const pin = pins.get(pinName) ?? pins.get("*");
      if (pin === undefined) throw fail(`has no PIN for its input "${pinName}"`);
      return { ...pin, name: pinName };
    });
    const isTrue = compile(expression, (pin) => {
      const bit = 1 << names.indexOf(pin);
      return CONSTANTS.get(pin) ?? ((minterm) => (minterm & bit) !== 0);
    });
    const table = TruthTable.of(names.length, (minterm) => isTrue?.(minterm) === true);
    return { name, areaUm2, inputs, output, function: table, place };
  }

  private latch(): GenlibLatch {
    const { name, areaUm2, inputs, function: table, place } = this.gate();
    if (table.key !== "01")
      throw new InputError(`The latch "${name}" is not a plain D type, the only kind that a .latch can be.`, place);
    if (!this.accept("SEQ")) throw this.expected("SEQ");
    this.word("the latch's output");
    this.word("its state, or ANY");
    const type = this.choice(LATCH_TYPES);
    const timing = { areaUm2, data: inputs[0] as PinTiming, clock: inputs[0] as PinTiming, setupNs: 0, holdNs: 0 };
    if (this.accept("CONTROL")) {
      this.word("the clock pin");
      timing.clock = this.timing();
    }
    if (this.accept("CONSTRAINT")) {
      this.word("the data pin");
      [timing.setupNs, timing.holdNs] = [this.number("a setup time", true), this.number("a hold time", true)];
    }
    return { type, timing, place };
  }

  private formula(): Expression {
    if (!this.accept("=")) throw this.expected('"=" and a formula');
    const start = this.next;
    while (!this.accept(";")) {
      if (/^(PIN|GATE|=|)$/.test(this.words[this.next]?.text ?? "")) throw this.expected('";" after the formula');
      this.next++;
    }
    const text = this.words.slice(start, this.next - 1).map((word) => word.text);
    try {
      return parseExpression(text.join(" "));
    } catch (error) {
      const { place } = this.words[start];
      throw new InputError(`The formula ${quoted(text.join(" "))} cannot be read: ${messageOf(error)}.`, place);
    }
  }

  private timing(): PinTiming & { maxLoadFf: number } {
    const [loadFf, maxLoadFf] = [this.number("an input load"), this.number("a greatest load")];
    const [rise, fall] = ["rise", "fall"].map((edge) =>
      line(this.number(`a ${edge} block delay`, true), this.number(`a ${edge} fanout delay`)),
    );
    return { ...linearTiming(loadFf, rise, fall), maxLoadFf };
  }

  private accept(keyword: string): boolean {
    return this.words[this.next]?.text.toUpperCase() === keyword && ++this.next > 0;
  }

  private choice<Value>(choices: Readonly<Record<string, Value>>): Value {
    const chosen = Object.keys(choices).find((keyword) => this.accept(keyword));
    if (chosen === undefined) throw this.expected(`one of ${Object.keys(choices).join(", ")}`);
    return choices[chosen];
  }

  private word(wanted: string): string {
    if (/^[=;]?$/.test(this.words[this.next]?.text ?? "")) throw this.expected(wanted);
    return this.words[this.next++].text.replace(/^"(.*)"$/, "$1");
  }

  private number(wanted: string, mayBeNegative = false): number {
    const text = this.words[this.next]?.text ?? "";
    const value = /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
    if (!Number.isFinite(value) || (value < 0 && !mayBeNegative))
      throw this.expected(`${wanted}, a number${mayBeNegative ? "" : " of zero or more"}`);
    this.next++;
    return value;
  }

  private expected(wanted: string): InputError {
    const found = this.words[this.next];
    if (found !== undefined) return new InputError(`Expected ${wanted}, but found ${quoted(found.text)}.`, found.place);
    const place = this.words.at(-1)?.place ?? { file: this.input.name };
    return new InputError(`The file ends where ${wanted} should follow. Is it cut short?`, place);
  }
}

function namesIn(expression: Expression): string[] {
  if (expression.kind === "name") return [expression.name];
  if (expression.kind === "constant") return [];
  return expression.kind === "not" ? namesIn(expression.operand) : expression.operands.flatMap(namesIn);
}
