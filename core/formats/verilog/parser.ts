import { IntList } from "../../base/arrays.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Findings } from "../findings.ts";
import type { Input } from "../input.ts";
import { Expressions } from "./expressions.ts";
import { END, Lexer, NAME, NUMBER } from "./lexer.ts";
import { Module, ONE_BIT, OPEN_BIT, UNSIZED, type Wire, widthOf, ZERO_BIT } from "./module.ts";
import { DIRECTIONS, type HeaderPort, portOrderOfModel, readHeaderPort, resolvePorts } from "./ports.ts";

const NET_TYPES = ["wire", "tri", "reg", "logic", "uwire", "supply0", "supply1"];
const PARAMETER_KINDS = ["parameter", "localparam", "specparam"];
const wordsOf = (text: string): Set<string> => new Set(text.split(/\s+/));
/** Behaviour, primitives, and the kinds of net that compute a value. */
const NOT_STRUCTURE =
  wordsOf(`always always_ff always_comb always_latch initial function task generate genvar integer if
  for case real time event and or nand nor xor xnor not buf bufif0 bufif1 notif0 notif1 nmos pmos cmos rnmos rpmos rcmos
  tran tranif0 tranif1 rtran rtranif0 rtranif1 pullup pulldown wand wor triand trior tri0 tri1 trireg`);

/** What a design's Verilog files define, together. */
export class VerilogFiles {
  readonly modules: Module[] = [];
  /** For each library cell of which the files have a model, its ports in the model's order. */
  readonly modelPorts = new Map<string, readonly string[]>();
  /** A macro stays defined in the files that follow. */
  private readonly macros = new Set<string>();

  constructor(
    private readonly isLibraryCell: (name: string) => boolean,
    private readonly findings: Findings,
  ) {}

  /** Parses structural Verilog. Of the model of a library cell, only the header is read. */
  parse(input: Input): void {
    const lexer = new Lexer(input, this.macros, this.findings);
    while (lexer.kind !== END) {
      const { start } = lexer;
      if (lexer.accept(";")) continue;
      if (lexer.accept("primitive")) {
        lexer.skipPast("endprimitive");
        continue;
      }
      if (!lexer.accept("macromodule")) lexer.expect("module");
      const name = lexer.name();
      if (this.isLibraryCell(name)) {
        this.modelPorts.set(name, portOrderOfModel(lexer));
        lexer.skipPast("endmodule");
      } else this.modules.push(new ModuleParser(lexer, new Module(name, lexer, start), this.isLibraryCell).parse());
    }
  }
}

interface NetType {
  readonly range: Wire["range"];
  readonly isSigned: boolean;
  /** The constant of a supply net. */
  readonly supply: number | undefined;
}

class ModuleParser {
  private readonly expressions: Expressions;
  private readonly header: HeaderPort[] = [];

  constructor(
    private readonly lexer: Lexer,
    private readonly module: Module,
    private readonly isLibraryCell: (name: string) => boolean,
  ) {
    this.expressions = new Expressions(lexer, module);
  }

  parse(): Module {
    const { lexer, module } = this;
    if (lexer.accept("#")) {
      lexer.expect("(");
      this.parameters(")");
    }
    if (lexer.accept("(")) this.readHeader();
    lexer.expect(";");
    while (!lexer.accept("endmodule")) this.item();
    if (lexer.accept(":")) lexer.name();
    module.isEmpty = module.instanceTypes.length + module.arrays.length + module.joins.length === 0;
    resolvePorts(module, this.header, this.expressions, lexer);
    return module;
  }

  /** Either port expressions, or ANSI declarations, whose direction and type carry over to the names after them. */
  private readHeader(): void {
    const { lexer } = this;
    if (lexer.accept(")")) return;
    let declared: readonly [Direction, NetType] | undefined;
    do {
      const stated = DIRECTIONS.find((keyword) => lexer.accept(keyword));
      if (stated !== undefined) declared = [stated, this.type()];
      const offset = lexer.start;
      if (declared === undefined) this.header.push(readHeaderPort(lexer, this.expressions));
      else {
        const { name } = this.declare(...declared);
        this.header.push({ name, parts: [{ name, part: undefined }], offset });
      }
    } while (lexer.accept(","));
    lexer.expect(")");
  }

  private item(): void {
    const { lexer } = this;
    const keyword = lexer.kind === NAME ? lexer.token : "";
    if (lexer.accept(";")) return;
    if (NET_TYPES.includes(keyword) || DIRECTIONS.some((direction) => direction === keyword)) this.declaration();
    else if (lexer.accept("assign")) this.assignments();
    else if (keyword === "specify") lexer.skipPast("endspecify");
    else if (PARAMETER_KINDS.includes(keyword)) this.parameters(";");
    else if (keyword === "timeunit" || keyword === "timeprecision") lexer.skipPast(";");
    else if (lexer.accept("defparam")) {
      lexer.note("The defparam for % is neither applied nor written back.", lexer.token, lexer.start);
      lexer.skipPast(";");
    } else if (keyword === "module") throw lexer.expected('"endmodule"');
    else if (NOT_STRUCTURE.has(keyword) && !this.isLibraryCell(keyword)) {
      throw lexer.error(
        `"${keyword}" is not a library cell. Only structural netlists are read: synthesise the design first.`,
        lexer.start,
      );
    } else this.instances();
  }

  /** Only the names are kept, so that none is taken for a wire. Nothing that we read can depend on the values. */
  private parameters(closer: string): void {
    const { lexer } = this;
    for (let previous = ""; !lexer.accept(closer); ) {
      if (lexer.kind === END) throw lexer.expected(`"${closer}"`);
      if (lexer.sees("=")) this.expressions.parameters.add(previous);
      previous = lexer.token;
      if (lexer.sees("(")) lexer.skipBrackets();
      else lexer.advance();
    }
  }

  private type(): NetType {
    const { lexer } = this;
    const kind = NET_TYPES.find((keyword) => lexer.accept(keyword));
    if (kind === undefined && lexer.kind === NAME && NOT_STRUCTURE.has(lexer.token))
      throw lexer.error(
        `A net of the kind "${lexer.token}" is not structure. Synthesise the design first.`,
        lexer.start,
      );
    if (!lexer.accept("vectored")) lexer.accept("scalared");
    const isSigned = lexer.accept("signed");
    const range = this.expressions.range();
    if (lexer.accept("#")) this.skipDelay();
    return { range, isSigned, supply: kind === "supply0" ? ZERO_BIT : kind === "supply1" ? ONE_BIT : undefined };
  }

  private declaration(): void {
    const { lexer } = this;
    const direction = DIRECTIONS.find((word) => lexer.accept(word));
    const type = this.type();
    do {
      const { start } = lexer;
      const wire = this.declare(direction, type);
      if (!lexer.sees("=")) continue;
      const target = new IntList();
      this.expressions.addPart(target, wire.name, undefined, start);
      this.assignTo(target, start);
    } while (lexer.accept(","));
    lexer.expect(";");
  }

  private declare(direction: Direction | undefined, { range, isSigned, supply }: NetType): Wire {
    const { lexer } = this;
    const { start } = lexer;
    const wire = this.expressions.declare(lexer.name(), range, start);
    if (direction !== undefined && (wire.direction ?? direction) !== direction)
      throw lexer.error(`"${wire.name}" is declared both ${wire.direction} and ${direction}.`, start);
    wire.direction ??= direction;
    wire.isSigned ||= isSigned;
    if (supply !== undefined)
      for (let offset = 0; offset < widthOf(wire); offset++) this.module.join(wire.firstBit + offset, supply, start);
    return wire;
  }

  private assignments(): void {
    const { lexer } = this;
    if (lexer.accept("#")) this.skipDelay();
    do {
      const { start } = lexer;
      const target = new IntList();
      this.expressions.read(target);
      if (target.view().some((bit) => bit < 0)) throw lexer.error("A constant cannot be assigned to.", start);
      this.assignTo(target, start);
    } while (lexer.accept(","));
    if (!lexer.accept(";")) throw lexer.expected('";" (an assign may only join wires: synthesise the design first)');
  }

  /** Verilog lines the two sides up at the right, and fills a short value with zeros, or with its sign if it has one. */
  private assignTo(target: IntList, offset: number): void {
    const value = new IntList();
    this.lexer.expect("=");
    const isSigned = this.expressions.read(value);
    const isUnsized = value.get(0) === UNSIZED;
    const bits = value.view(isUnsized ? 1 : 0);
    const fill = isUnsized || isSigned ? (bits[0] ?? OPEN_BIT) : ZERO_BIT;
    for (let fromRight = 1; fromRight <= target.length; fromRight++)
      this.module.join(target.get(target.length - fromRight), bits.at(-fromRight) ?? fill, offset);
  }

  /** Delays are for simulation, and sign-off timers ignore them too. */
  private skipDelay(): void {
    const { lexer } = this;
    if (lexer.sees("(")) lexer.skipBrackets();
    else while (lexer.kind === NUMBER || lexer.sees(".")) lexer.advance();
  }

  private instances(): void {
    const { lexer, module } = this;
    const type = lexer.name('a declaration, an instance or "endmodule"');
    if (lexer.accept("#")) {
      if (lexer.sees("(") && this.isLibraryCell(type))
        lexer.note("The parameters of this % are neither applied nor written back.", type, lexer.start);
      this.skipDelay();
    }
    do {
      const { start } = lexer;
      const name = lexer.name("an instance's name");
      const range = this.expressions.range();
      const first = module.formals.length;
      lexer.expect("(");
      if (!lexer.sees(")")) {
        do this.connection(first);
        while (lexer.accept(","));
      }
      lexer.expect(")");
      if (range === undefined) module.endInstance(type, name, start);
      else module.endArray(type, name, range, start);
    } while (lexer.accept(","));
    lexer.expect(";");
  }

  private connection(first: number): void {
    const { lexer, module } = this;
    const { start } = lexer;
    const isNamed = lexer.accept(".");
    const isOpen = !isNamed && (lexer.sees(")") || lexer.sees(","));
    if (module.formals.length > first && isNamed !== (module.formals[first] !== "")) {
      // Conditional text tends to leave a comma too many among named connections.
      if (isOpen) return;
      throw lexer.error("An instance's connections must go all by name or all by position.", start);
    }
    module.formals.push(isNamed ? lexer.name("a pin's name") : "");
    if (isNamed) lexer.expect("(");
    if (!lexer.sees(")") && !lexer.sees(",")) this.expressions.read(module.bits);
    if (isNamed) lexer.expect(")");
    module.bitStarts.push(module.bits.length);
  }
}
