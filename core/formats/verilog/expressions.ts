import type { IntList } from "../../base/arrays.ts";
import { MAX_BUS_BITS, MAX_NESTING } from "../scanner.ts";
import { END, type Lexer, NUMBER } from "./lexer.ts";
import { MAX_DESIGN_BITS, type Module, ONE_BIT, OPEN_BIT, UNSIZED, type Wire, widthOf, ZERO_BIT } from "./module.ts";

const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
/** The least width of a constant without a size. */
const INTEGER_BITS = 32;

/** Reads the expressions that only name wires and constants, as lists of a module's bits. */
export class Expressions {
  /** The module's parameters, whose values are not kept. */
  readonly parameters = new Set<string>();

  constructor(
    private readonly lexer: Lexer,
    private readonly module: Module,
  ) {}

  /** Appends the bits of a wire, a select, a constant or a concatenation, leftmost first. Says if it is signed. */
  read(bits: IntList, depth = 0): boolean {
    const { lexer } = this;
    if (depth > MAX_NESTING) throw lexer.error(`Braces nest deeper than the limit of ${MAX_NESTING}.`, lexer.start);
    if (bits.length > MAX_DESIGN_BITS)
      throw lexer.error(`Connections have more bits than the limit of ${MAX_DESIGN_BITS}.`, lexer.start);
    if (lexer.kind === NUMBER) return this.numeral(bits, depth);
    if (lexer.accept("{")) {
      do this.read(bits, depth + 1);
      while (lexer.accept(","));
      lexer.expect("}");
      return false;
    }
    const cast = lexer.accept("$signed") || (lexer.accept("$unsigned") ? false : undefined);
    if (cast === undefined && lexer.seesName) return this.select(bits);
    if (!lexer.accept("(")) throw lexer.expected("a wire or a constant (only structural netlists are read)");
    const isSigned = this.read(bits, depth + 1);
    if (!lexer.accept(")")) throw lexer.expected('")" (only structural netlists are read)');
    return cast ?? isSigned;
  }

  /** The wire of that name, which is made if it is new. */
  declare(name: string, range: Wire["range"], offset: number): Wire {
    const { lexer, module } = this;
    const wire = module.wire(name, range, offset);
    if (module.wireOfBit.length > MAX_DESIGN_BITS)
      throw lexer.error(`The module has more wires than the limit of ${MAX_DESIGN_BITS} bits.`, offset);
    if (range === undefined || (wire.range?.[0] === range[0] && wire.range[1] === range[1])) return wire;
    throw lexer.error(`"${name}" was declared or used before with another range.`, offset);
  }

  /** `[left:right]`, if that is what follows. */
  range(): Wire["range"] {
    const { lexer } = this;
    if (!lexer.accept("[")) return undefined;
    const left = lexer.integer();
    lexer.expect(":");
    const range = [left, lexer.integer()] as const;
    this.requireWidth(widthOf({ range }));
    lexer.expect("]");
    return range;
  }

  /** `[index]` or `[first:last]`, if that is what follows. */
  part(): Wire["range"] {
    const { lexer } = this;
    if (!lexer.accept("[")) return undefined;
    const first = lexer.integer();
    const last = lexer.accept(":") ? lexer.integer() : first;
    lexer.expect("]");
    return [first, last];
  }

  /** Appends the bits of a wire, or of a part of it. */
  addPart(bits: IntList, name: string, part: Wire["range"], start: number): Wire {
    const { lexer } = this;
    const found = this.module.findWire(name);
    if (found === undefined && this.parameters.has(name))
      throw lexer.error(`The parameter "${name}" stands for a signal. Write its value in its place.`, start);
    if (part === undefined) {
      const whole = found ?? this.declare(name, undefined, start);
      for (let offset = 0; offset < widthOf(whole); offset++) bits.push(whole.firstBit + offset);
      return whole;
    }
    if (found?.range === undefined)
      throw lexer.error(`"${name}" has an index, but is not declared as a bus before here.`, start);
    const [left, right] = found.range;
    const [first, last] = part;
    const from = left > right ? left - first : first - left;
    const to = left > right ? left - last : last - left;
    if (from < 0 || to < from || to >= widthOf(found))
      throw lexer.error(
        `[${first === last ? first : `${first}:${last}`}] is not a part of "${name}[${left}:${right}]".`,
        start,
      );
    for (let offset = from; offset <= to; offset++) bits.push(found.firstBit + offset);
    return found;
  }

  /** A part of a signed wire is unsigned, even if it is all of it. */
  private select(bits: IntList): boolean {
    const { start } = this.lexer;
    const name = this.lexer.name();
    const part = this.part();
    return this.addPart(bits, name, part, start).isSigned && part === undefined;
  }

  /** A constant such as `4'b01x0`, `'h3` or `0`, or the count of a replication such as `{4{a}}`. */
  private numeral(bits: IntList, depth: number): boolean {
    const { lexer } = this;
    const { start } = lexer;
    let text = lexer.token;
    lexer.advance();
    // Spaces may part the size, the base and the digits.
    while ((lexer.kind === NUMBER && lexer.token.startsWith("'") && !text.includes("'")) || /'s?[bodh]$/i.test(text)) {
      if (lexer.kind === END) break;
      text += lexer.token;
      lexer.advance();
    }
    if (depth > 0 && lexer.sees("{") && /^\d+$/.test(text)) {
      const from = bits.length;
      this.read(bits, depth + 1);
      const width = bits.length - from;
      this.requireWidth(width * Number(text));
      for (let copied = width; copied < width * Number(text); copied++) bits.push(bits.get(from + copied - width));
      bits.length = from + width * Number(text);
      return false;
    }
    const plain = text.toLowerCase().replaceAll("_", "").replaceAll("?", "z");
    const [, size, sign, base, written] = /^(?:(\d+)?'(s?)([bodh]))?([\da-fxz]{1,262144})$/.exec(plain) ?? [];
    // SystemVerilog's '0, '1, 'x and 'z fill any width.
    const isFill = /^'[01xz]$/.test(plain);
    const digits = isFill ? constantBits("b", plain[1]) : written && constantBits(base ?? "d", written);
    if (!digits || Number(size) === 0) throw lexer.error(`"${text.slice(0, 60)}" is not a constant.`, start);
    if (size === undefined && depth > 0) throw lexer.error(`"${text}" needs a size inside brackets.`, start);
    const width = Number(size ?? digits.length);
    this.requireWidth(width);
    const fill = digits[0] === OPEN_BIT ? OPEN_BIT : ZERO_BIT;
    if (size === undefined) {
      const repeatsFirst = isFill || (sign === "s" && width === INTEGER_BITS);
      bits.push(UNSIZED);
      bits.push(repeatsFirst ? digits[0] : fill);
    }
    for (let fromRight = width; fromRight > 0; fromRight--) bits.push(digits.at(-fromRight) ?? fill);
    return sign === "s";
  }

  private requireWidth(width: number): void {
    if (width > MAX_BUS_BITS)
      throw this.lexer.error(`${width} bits are more than the limit of ${MAX_BUS_BITS} for a bus.`, this.lexer.start);
  }
}

function constantBits(base: string, digits: string): number[] | undefined {
  const binary = (text: string): number[] => [...text].map((bit) => (bit === "1" ? ONE_BIT : ZERO_BIT));
  if (base === "d")
    return /^\d{1,1000}$/.test(digits)
      ? binary(BigInt(digits).toString(2))
      : /^[xz]$/.test(digits)
        ? [OPEN_BIT]
        : undefined;
  const width = BITS_PER_DIGIT[base];
  if ([...digits].some((digit) => Number.parseInt(digit, 16) >= 1 << width)) return undefined;
  return [...digits].flatMap((digit) =>
    digit === "x" || digit === "z"
      ? new Array<number>(width).fill(OPEN_BIT)
      : binary(Number.parseInt(digit, 16).toString(2).padStart(width, "0")),
  );
}
