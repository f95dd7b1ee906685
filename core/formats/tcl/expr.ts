/** Tcl's `expr`. Integers are `bigint` and reals are `number`, because Tcl divides the two differently. */
import { suggest } from "../../base/spelling.ts";
import { splitList } from "./lists.ts";
import { type Part, TclError, TclParser } from "./parser.ts";

type Numeric = bigint | number;
type Value = Numeric | string;
type Substitute = (parts: readonly Part[]) => string;
export type Formula = (substitute: Substitute) => Value;

/** From the loosest to the tightest. */
const PRECEDENCE = [
  "||",
  "&&",
  "|",
  "^",
  "&",
  "in ni",
  "eq ne",
  "== !=",
  "< > <= >=",
  "<< >>",
  "+ -",
  "* / %",
  "**",
].map((level) => level.split(" "));
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||(?:eq|ne|in|ni)\b|[-+*/%<>&|^]/y;
const BLANKS = /(?:\s|\\\n)+/y;
const NUMBER = /0x[\da-f]+|0b[01]+|0o[0-7]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const IDENTIFIER = /[a-z]\w*/iy;
const MAX_OPERATORS = 1000;
const MAX_BITS = 1024n;

const real =
  (apply: (...values: number[]) => number) =>
  (...values: Numeric[]): Numeric =>
    apply(...values.map(Number));
const whole =
  (apply: (value: number) => number) =>
  (value: Numeric): Numeric =>
    typeof value === "bigint" ? value : BigInt(apply(finite(value)));

const FUNCTIONS = new Map<string, (...values: Numeric[]) => Numeric>([
  ["abs", (value) => (value < 0 ? -value : value)],
  ["max", (...values) => values.toSorted((a, b) => Number(b) - Number(a))[0]],
  ["min", (...values) => values.toSorted((a, b) => Number(a) - Number(b))[0]],
  ["double", real((value) => value)],
  ["fmod", real((a, b) => a % b)],
  ["round", whole((value) => Math.sign(value) * Math.round(Math.abs(value)))],
  ["isqrt", (value) => whole(Math.floor)(Math.sqrt(Number(value)))],
  ["bool", (value) => BigInt(Number(value) !== 0)],
  ...["int", "wide", "entier"].map((name) => [name, whole(Math.trunc)] as const),
  ...(["ceil", "floor", "sqrt", "pow", "exp", "log", "log10", "hypot"] as const).map(
    (name) => [name, real(Math[name])] as const,
  ),
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"] as const).map(
    (name) => [name, real(Math[name])] as const,
  ),
]);

function finite(value: number): number {
  if (!Number.isFinite(value)) throw new TclError("The expression has no finite value.");
  return value;
}

export function parseNumeric(value: Value): Numeric | undefined {
  if (typeof value !== "string") return value;
  const text = value.trim();
  if (text.length > 400) return undefined;
  if (/^[+-]?\d+$/.test(text)) return BigInt(text);
  const based = /^([+-]?)(0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.exec(text);
  if (based !== null) return BigInt(`${based[1]}1`) * BigInt(based[2]);
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? finite(Number(text)) : undefined;
}

function numeric(value: Value): Numeric {
  const parsed = parseNumeric(value);
  if (parsed === undefined) throw new TclError(`"${String(value).slice(0, 60)}" is not a number.`);
  return parsed;
}

export function toNumber(text: string): number {
  return finite(Number(numeric(text)));
}

/** What a word such as `true`, `no` or `y` stands for, if it is one. */
export function truthOf(word: string): boolean | undefined {
  if (/^(t|tr|tru|true|y|ye|yes|on)$/i.test(word)) return true;
  return /^(f|fa|fal|fals|false|n|no|of|off)$/i.test(word) ? false : undefined;
}

export function isTrue(value: Value): boolean {
  return (typeof value === "string" ? truthOf(value) : undefined) ?? Number(numeric(value)) !== 0;
}

export function sum(first: string, second: string): string {
  return formatValue(apply("+", first, second));
}

/** An expression that is one operand still gives a number in its plain form. */
export function formatResult(value: Value): string {
  return formatValue(parseNumeric(value) ?? value);
}

export function formatValue(value: Value): string {
  if (typeof value !== "number") return String(value);
  const size = Math.abs(finite(value));
  if (size >= 1e17 || (size < 1e-4 && size > 0)) return value.toExponential();
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function compare(operator: string, left: Value, right: Value): boolean {
  const numbers = [parseNumeric(left), parseNumeric(right)];
  const [a, b] =
    numbers[0] === undefined || numbers[1] === undefined
      ? [formatValue(left), formatValue(right)]
      : [numbers[0], numbers[1]];
  const order = a < b ? "<" : a > b ? ">" : "=";
  return operator === "!=" ? order !== "=" : operator.includes(order);
}

function tooLarge(): TclError {
  return new TclError(`A whole number has more than the limit of ${MAX_BITS} bits.`);
}

function integerArithmetic(operator: string, a: bigint, b: bigint): bigint {
  if (operator === "/" || operator === "%") {
    if (b === 0n) throw new TclError("The expression divides by zero.");
    const remainder = ((a % b) + b) % b;
    return operator === "%" ? remainder : (a - remainder) / b;
  }
  if (["**", "<<", ">>"].includes(operator)) {
    if (b < 0n && operator === "**" && a !== 0n) return a * a === 1n ? a ** (-b % 2n) : 0n;
    if (b < 0n || b > MAX_BITS) throw new TclError(`The right side of "${operator}" must be from 0 to ${MAX_BITS}.`);
    if (operator === "**" && Math.abs(Number(a)) ** Number(b) === Infinity) throw tooLarge();
    return operator === "**" ? a ** b : operator === "<<" ? a << b : a >> b;
  }
  const results: Record<string, bigint> = { "+": a + b, "-": a - b, "*": a * b, "&": a & b, "|": a | b, "^": a ^ b };
  return results[operator];
}

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === "eq" || operator === "ne")
    return BigInt((formatValue(left) === formatValue(right)) === (operator === "eq"));
  if (operator === "in" || operator === "ni") {
    return BigInt(splitList(formatValue(right)).includes(formatValue(left)) === (operator === "in"));
  }
  if (/^([<>]=?|[=!]=)$/.test(operator)) return BigInt(compare(operator, left, right));
  const [first, second] = [numeric(left), numeric(right)];
  if (typeof first === "bigint" && typeof second === "bigint") {
    const result = integerArithmetic(operator, first, second);
    if (!Number.isFinite(Number(result))) throw tooLarge();
    return result;
  }
  const [a, b] = [Number(first), Number(second)];
  const results: Record<string, number> = { "+": a + b, "-": a - b, "*": a * b, "/": a / b, "**": a ** b };
  if (results[operator] === undefined) throw new TclError(`"${operator}" needs whole numbers.`);
  return finite(results[operator]);
}

export function parseFormula(text: string, line: number): Formula {
  const parser = new FormulaParser(text, line);
  const formula = parser.conditional();
  if (parser.position < text.length) throw parser.misplaced();
  return formula;
}

class FormulaParser extends TclParser {
  private operatorCount = 0;

  conditional(): Formula {
    const condition = this.binary(0);
    if (!this.take("?")) return condition;
    const ifTrue = this.nested(() => this.conditional());
    if (!this.take(":")) throw this.misplaced();
    const ifFalse = this.nested(() => this.conditional());
    return (substitute) => (isTrue(condition(substitute)) ? ifTrue : ifFalse)(substitute);
  }

  misplaced(): TclError {
    const rest = this.text.slice(this.position, this.position + 30);
    return new TclError(
      `The expression "${this.text.trim().slice(0, 80)}" ${rest === "" ? "is incomplete" : `goes wrong at "${rest}"`}.`,
    );
  }

  private binary(loosest: number): Formula {
    let formula = this.nested(() => this.operand());
    for (;;) {
      this.match(BLANKS);
      const start = this.position;
      const operator = this.match(OPERATOR) ?? "";
      const level = PRECEDENCE.findIndex((operators) => operators.includes(operator));
      if (level < loosest) {
        this.position = start;
        return formula;
      }
      if (++this.operatorCount > MAX_OPERATORS)
        throw new TclError(`An expression has more operators than the limit of ${MAX_OPERATORS}.`);
      const [left, right] = [formula, this.nested(() => this.binary(operator === "**" ? level : level + 1))];
      if (operator === "&&") formula = (substitute) => BigInt(isTrue(left(substitute)) && isTrue(right(substitute)));
      else if (operator === "||")
        formula = (substitute) => BigInt(isTrue(left(substitute)) || isTrue(right(substitute)));
      else formula = (substitute) => apply(operator, left(substitute), right(substitute));
    }
  }

  private operand(): Formula {
    const sign = ["-", "+", "!", "~"].find((symbol) => this.take(symbol));
    if (sign !== undefined) {
      const operand = this.nested(() => this.operand());
      if (sign === "~") return (substitute) => apply("^", -1n, operand(substitute));
      return (substitute) =>
        sign === "!" ? BigInt(!isTrue(operand(substitute))) : apply(sign, 0n, operand(substitute));
    }
    if (this.take("(")) {
      const inner = this.conditional();
      if (!this.take(")")) throw this.misplaced();
      return inner;
    }
    const next = this.text[this.position];
    if (next === "$" || next === "[" || next === '"' || next === "{") {
      const parts = next === '"' ? this.quoted() : [next === "{" ? this.braced() : this.substitution()];
      return (substitute) => substitute(parts);
    }
    const literal = this.match(NUMBER);
    if (literal === undefined) return this.call();
    const value = numeric(literal);
    return () => value;
  }

  private call(): Formula {
    const name = this.match(IDENTIFIER);
    if (name === undefined) throw this.misplaced();
    if (/^(true|false|yes|no|on|off)$/i.test(name)) return () => name;
    if (!this.take("(")) throw new TclError(`"${name}" is no number. A variable needs a "$" before it.`);
    const call = FUNCTIONS.get(name);
    if (call === undefined) throw new TclError(`There is no function "${name}".${suggest(name, FUNCTIONS.keys())}`);
    const operands: Formula[] = [];
    do operands.push(this.conditional());
    while (operands.length < MAX_OPERATORS && this.take(","));
    if (!this.take(")")) throw this.misplaced();
    return (substitute) => call(...operands.map((operand) => numeric(operand(substitute))));
  }

  private take(symbol: string): boolean {
    this.match(BLANKS);
    return this.text[this.position] === symbol && ++this.position > 0;
  }
}
