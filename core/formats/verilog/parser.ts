import { IntList } from "../../base/arrays.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Input } from "../input.ts";
import { MAX_BUS_BITS, MAX_NESTING } from "../scanner.ts";
import { END, Lexer, NAME, NUMBER } from "./lexer.ts";
import { Module, ONE_BIT, OPEN_BIT, type Wire, widthOf, ZERO_BIT } from "./module.ts";

/** The most bits that a design's wires, or a module's connections, may have in all. */
export const MAX_DESIGN_BITS = 1 << 25;

const DIRECTIONS = ["input", "output", "inout"] as const;
const NET_TYPES = ["wire", "tri", "reg", "logic", "uwire", "supply0", "supply1"];
const PASSED_OVER = ["parameter", "localparam", "defparam", "specparam", "timeunit", "timeprecision"];
const BEHAVIOUR = new Set([
  ...[
    "always",
    "always_ff",
    "always_comb",
    "initial",
    "function",
    "task",
    "generate",
    "genvar",
    "integer",
    "if",
    "for",
  ],
  ...["and", "or", "nand", "nor", "xor", "xnor", "not", "buf", "bufif0", "bufif1", "wand", "wor", "tran"],
]);
const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
/** Marks a constant that takes whatever width its place calls for. */
export const UNSIZED = -4;

/** Parses structural Verilog. Modules for which `isLibraryCell` holds are models of cells, and are passed over. */
export function parseVerilog(input: Input, isLibraryCell: (name: string) => boolean): Module[] {
  const lexer = new Lexer(input);
  const modules: Module[] = [];
  while (lexer.kind !== END) {
    const { start } = lexer;
    if (lexer.accept(";")) continue;
    if (lexer.accept("primitive")) lexer.skipPast("endprimitive");
    else {
      lexer.expect("module");
      const name = lexer.name();
      if (isLibraryCell(name)) lexer.skipPast("endmodule");
      else modules.push(new ModuleParser(lexer, new Module(name, lexer, start)).parse());
    }
  }
  return modules;
}

class ModuleParser {
  constructor(
    private readonly lexer: Lexer,
    private readonly module: Module,
  ) {}

  parse(): Module {
    const { lexer, module } = this;
    if (lexer.accept("#")) lexer.skipBrackets();
    if (lexer.accept("(")) this.header();
    lexer.expect(";");
    while (!lexer.accept("endmodule")) this.item();
    if (lexer.accept(":")) lexer.name();
    const bare = module.portNames.find((name) => module.findWire(name)?.direction === undefined);
    if (bare !== undefined) throw lexer.error(`Port "${bare}" is declared neither input nor output.`, module.offset);
    if (new Set(module.portNames).size < module.portNames.length)
      throw lexer.error("A port is listed twice.", module.offset);
    return module;
  }

  /** Either a list of names, or of ANSI declarations, whose direction and range carry over to the names after them. */
  private header(): void {
    const { lexer, module } = this;
    if (lexer.accept(")")) return;
    let direction: Direction | undefined;
    let range: Wire["range"];
    do {
      const stated = DIRECTIONS.find((keyword) => lexer.accept(keyword));
      if (stated !== undefined) [direction, range] = [stated, this.type()];
      const name = lexer.name("a port");
      module.portNames.push(name);
      if (direction !== undefined) this.declare(name, range).direction = direction;
    } while (lexer.accept(","));
    lexer.expect(")");
  }

  private item(): void {
    const { lexer } = this;
    const keyword = lexer.kind === NAME ? lexer.token : "";
    if (lexer.accept(";")) return;
    if (NET_TYPES.includes(keyword) || DIRECTIONS.some((direction) => direction === keyword)) this.declaration(keyword);
    else if (lexer.accept("assign")) this.assignments();
    else if (keyword === "specify") lexer.skipPast("endspecify");
    else if (PASSED_OVER.includes(keyword)) lexer.skipPast(";");
    else if (keyword === "module") throw lexer.expected('"endmodule"');
    else if (BEHAVIOUR.has(keyword)) {
      throw lexer.error(
        `"${keyword}" is not a library cell. Only structural netlists are read: synthesise the design first.`,
        lexer.start,
      );
    } else this.instances();
  }

  /** Passes over the words of a net's type, and reads its range. */
  private type(): Wire["range"] {
    const { lexer } = this;
    NET_TYPES.some((keyword) => lexer.accept(keyword));
    lexer.accept("signed");
    if (!lexer.accept("[")) return undefined;
    const left = lexer.integer();
    lexer.expect(":");
    const range = [left, lexer.integer()] as const;
    this.requireWidth(widthOf({ range }));
    lexer.expect("]");
    return range;
  }

  private declaration(keyword: string): void {
    const { lexer, module } = this;
    const direction = DIRECTIONS.find((word) => lexer.accept(word));
    const range = this.type();
    do {
      const wire = this.declare(lexer.name(), range);
      if (direction !== undefined) wire.direction = direction;
      const isSupply = keyword === "supply0" || keyword === "supply1";
      if (isSupply || lexer.sees("=")) {
        const target = new IntList();
        for (let offset = 0; offset < widthOf(wire); offset++) target.push(wire.firstBit + offset);
        if (!isSupply) this.assignTo(target);
        else
          for (const bit of target.view())
            for (const end of [bit, keyword === "supply1" ? ONE_BIT : ZERO_BIT]) module.joins.push(end);
      }
    } while (lexer.accept(","));
    lexer.expect(";");
  }

  private declare(name: string, range: Wire["range"]): Wire {
    const { lexer, module } = this;
    const wire = module.wire(name, range);
    if (module.wireOfBit.length > MAX_DESIGN_BITS)
      throw lexer.error(`The module has more wires than the limit of ${MAX_DESIGN_BITS} bits.`, lexer.start);
    if (range === undefined || (wire.range?.[0] === range[0] && wire.range[1] === range[1])) return wire;
    throw lexer.error(`"${name}" was declared or used before with another range.`, lexer.start);
  }

  private assignments(): void {
    const { lexer } = this;
    if (lexer.accept("#")) this.skipParameters();
    do {
      const target = new IntList();
      this.expression(target, 0);
      if (target.view().some((bit) => bit < 0)) throw lexer.error("A constant cannot be assigned to.", lexer.start);
      this.assignTo(target);
    } while (lexer.accept(","));
    if (!lexer.accept(";")) throw lexer.expected('";" (an assign may only join wires: synthesise the design first)');
  }

  /** Verilog lines the two sides up at the right, and fills a short value with zeros. */
  private assignTo(target: IntList): void {
    const value = new IntList();
    this.lexer.expect("=");
    this.expression(value, 0);
    const bits = value.view(value.get(0) === UNSIZED ? 1 : 0);
    const fill = value.get(0) === UNSIZED && bits[0] === OPEN_BIT ? OPEN_BIT : ZERO_BIT;
    for (let fromRight = 1; fromRight <= target.length; fromRight++) {
      this.module.joins.push(target.get(target.length - fromRight));
      this.module.joins.push(bits.at(-fromRight) ?? fill);
    }
  }

  private skipParameters(): void {
    const { lexer } = this;
    if (lexer.sees("(")) lexer.skipBrackets();
    else while (lexer.kind === NUMBER || lexer.sees(".")) lexer.advance();
  }

  private instances(): void {
    const { lexer, module } = this;
    const type = lexer.name('a declaration, an instance or "endmodule"');
    if (lexer.accept("#")) this.skipParameters();
    do {
      module.instanceOffsets.push(lexer.start);
      module.instanceTypes.push(type);
      module.instanceNames.push(lexer.name("an instance's name"));
      if (lexer.sees("["))
        throw lexer.error("Arrays of instances are not supported. Write the instances one by one.", lexer.start);
      lexer.expect("(");
      if (!lexer.sees(")")) {
        do this.connection();
        while (lexer.accept(","));
      }
      lexer.expect(")");
      module.connectionStarts.push(module.formals.length);
    } while (lexer.accept(","));
    lexer.expect(";");
  }

  private connection(): void {
    const { lexer, module } = this;
    const isNamed = lexer.accept(".");
    module.formals.push(isNamed ? lexer.name("a pin's name") : "");
    if (isNamed) lexer.expect("(");
    if (!lexer.sees(")") && !lexer.sees(",")) this.expression(module.bits, 0);
    if (isNamed) lexer.expect(")");
    module.bitStarts.push(module.bits.length);
  }

  /** Appends the bits of a wire, a select, a constant or a concatenation, leftmost first. */
  private expression(bits: IntList, depth: number): void {
    const { lexer } = this;
    if (depth > MAX_NESTING) throw lexer.error(`Braces nest deeper than the limit of ${MAX_NESTING}.`, lexer.start);
    if (bits.length > MAX_DESIGN_BITS)
      throw lexer.error(`Connections have more bits than the limit of ${MAX_DESIGN_BITS}.`, lexer.start);
    if (lexer.seesName) this.select(bits);
    else if (lexer.kind === NUMBER) this.numeral(bits, depth);
    else if (lexer.accept("{")) {
      do this.expression(bits, depth + 1);
      while (lexer.accept(","));
      lexer.expect("}");
    } else throw lexer.expected("a wire or a constant (only structural netlists are read)");
  }

  private select(bits: IntList): void {
    const { lexer } = this;
    const { start } = lexer;
    const name = lexer.name();
    const wire = this.module.findWire(name);
    if (!lexer.accept("[")) {
      const whole = wire ?? this.declare(name, undefined);
      for (let offset = 0; offset < widthOf(whole); offset++) bits.push(whole.firstBit + offset);
      return;
    }
    if (wire?.range === undefined)
      throw lexer.error(`"${name}" has an index, but is not declared as a bus before here.`, start);
    const [left, right] = wire.range;
    const first = lexer.integer();
    const last = lexer.accept(":") ? lexer.integer() : first;
    lexer.expect("]");
    const from = left > right ? left - first : first - left;
    const to = left > right ? left - last : last - left;
    if (from < 0 || to < from || to >= widthOf(wire)) {
      throw lexer.error(
        `[${first === last ? first : `${first}:${last}`}] is not a part of "${name}[${left}:${right}]".`,
        start,
      );
    }
    for (let offset = from; offset <= to; offset++) bits.push(wire.firstBit + offset);
  }

  /** A constant such as `4'b01x0`, `'h3` or `0`, or the count of a replication such as `{4{a}}`. */
  private numeral(bits: IntList, depth: number): void {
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
      this.expression(bits, depth + 1);
      const width = bits.length - from;
      this.requireWidth(width * Number(text));
      for (let copied = width; copied < width * Number(text); copied++) bits.push(bits.get(from + copied - width));
      bits.length = from + width * Number(text);
      return;
    }
    const match = /^(?:(\d+)?'s?([bodh]))?([\da-fxz]{1,262144})$/.exec(text.toLowerCase().replaceAll("_", ""));
    const digits = match === null ? undefined : constantBits(match[2] ?? "d", match[3]);
    if (match === null || digits === undefined) throw lexer.error(`"${text.slice(0, 60)}" is not a constant.`, start);
    if (match[1] === undefined && depth > 0) throw lexer.error(`"${text}" needs a size inside a concatenation.`, start);
    if (match[1] === undefined) bits.push(UNSIZED);
    const width = Number(match[1] ?? digits.length);
    this.requireWidth(width);
    const fill = digits[0] === OPEN_BIT ? OPEN_BIT : ZERO_BIT;
    for (let fromRight = width; fromRight > 0; fromRight--) bits.push(digits.at(-fromRight) ?? fill);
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
