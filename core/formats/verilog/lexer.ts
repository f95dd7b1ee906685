import type { InputError } from "../../base/errors.ts";
import type { Findings } from "../findings.ts";
import type { Input } from "../input.ts";
import { BACKSLASH, QUOTE, Scanner, SPACE, STAR } from "../scanner.ts";

export const END = 0;
export const NAME = 1;
/** A name after a backslash, which is never a keyword. */
const ESCAPED_NAME = 2;
export const NUMBER = 3;
const SYMBOL = 4;

const APOSTROPHE = 39;
const OPEN = 40;
const CLOSE = 41;
const QUESTION_MARK = 63;
const BACKTICK = 96;

const NAME_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => (/[\w$]/.test(String.fromCharCode(byte)) ? 1 : 0));
/** Directives that say nothing about connectivity: those that take the rest of their line, and those that do not. */
const LINE_DIRECTIVES = [
  "timescale",
  "line",
  "pragma",
  "begin_keywords",
  "default_decay_time",
  "default_trireg_strength",
];
const BARE_DIRECTIVES = [
  ...[
    "celldefine",
    "endcelldefine",
    "resetall",
    "nounconnected_drive",
    "end_keywords",
    "suppress_faults",
    "nosuppress_faults",
  ],
  ...[
    "enable_portfaults",
    "disable_portfaults",
    ...["distributed", "path", "unit", "zero"].map((mode) => `delay_mode_${mode}`),
  ],
];
/** The attributes by which synthesis tools mark what must stay. */
const KEEPING_ATTRIBUTE =
  /\b(?:syn_)?(?:keep|dont_touch|preserve|size_only)\b(?!\s*=\s*(?:"false"|"no"|(?:\d+'[bdh])?0+\b))/i;
const PRAGMA = /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s+(translate_off)/;

/** Verilog's tokens, with one of look-ahead. Comments, attributes and compiler directives never come out. */
export class Lexer extends Scanner {
  kind = END;
  /** The next token lies from `start` to `position`. */
  start = 0;
  /** For each open `ifdef`: whether its present branch is the one in force, and whether any has been. */
  private readonly conditions: { isOn: boolean; wasOn: boolean }[] = [];
  private isOff = false;

  constructor(
    input: Input,
    private readonly macros: Set<string>,
    private readonly findings: Findings,
  ) {
    super(input);
    this.advance();
  }

  note(message: string, name: string, offset: number): void {
    if (!this.isOff) this.findings.note(message, name, { source: this, offset });
  }

  get seesName(): boolean {
    return this.kind === NAME || this.kind === ESCAPED_NAME;
  }

  /** The next token's text. */
  get token(): string {
    return this.text(this.start, this.position);
  }

  sees(token: string): boolean {
    return this.kind !== ESCAPED_NAME && this.spells(token, this.start, this.position);
  }

  accept(token: string): boolean {
    if (!this.sees(token)) return false;
    this.advance();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.expected(`"${token}"`);
  }

  expected(wanted: string): InputError {
    return this.unexpected(wanted, this.start, this.position);
  }

  name(wanted = "a name"): string {
    if (!this.seesName) throw this.expected(wanted);
    const { token } = this;
    this.advance();
    return token;
  }

  integer(): number {
    const sign = this.accept("-") ? -1 : 1;
    const value = this.kind === NUMBER ? this.decimal(this.start, this.position) : Number.NaN;
    if (!(value < 2 ** 31)) throw this.expected("a whole number (parameters and expressions are not evaluated)");
    this.advance();
    return sign * value;
  }

  /** Passes over everything up to and including `token`. */
  skipPast(token: string): void {
    while (!this.accept(token)) {
      if (this.kind === END) throw this.expected(`"${token}"`);
      this.advance();
    }
  }

  /** Passes over `( … )`, with any brackets inside it. */
  skipBrackets(): void {
    this.expect("(");
    for (let depth = 1; depth > 0; this.advance()) {
      if (this.kind === END) throw this.expected('")"');
      if (this.sees("(")) depth++;
      else if (this.sees(")")) depth--;
    }
  }

  advance(): void {
    for (;;) {
      this.scan();
      if (this.kind === SYMBOL && this.bytes[this.start] === BACKTICK) this.directive();
      else if (this.kind === END && this.conditions.length > 0) throw this.expected('"`endif"');
      else if (!this.isOff) return;
    }
  }

  private scan(): void {
    const { bytes } = this;
    let at = this.position;
    for (;;) {
      while (at < bytes.length && bytes[at] <= SPACE) at++;
      const isAttribute = bytes[at] === OPEN && bytes[at + 1] === STAR && bytes[at + 2] !== CLOSE;
      const after = isAttribute ? this.pastAttribute(at) : this.pastComment(at);
      if (after === at) break;
      if (!isAttribute) this.checkPragma(at, after);
      at = after;
    }
    this.start = at;
    if (at >= bytes.length) {
      this.kind = END;
    } else if (bytes[at] === BACKSLASH) {
      this.kind = ESCAPED_NAME;
      this.start = ++at;
      while (bytes[at] > SPACE) at++;
      if (at === this.start) throw this.error("A backslash needs a name after it.", at);
    } else if (NAME_BYTES[bytes[at]] === 1 || bytes[at] === APOSTROPHE) {
      this.kind = bytes[at] === APOSTROPHE || (bytes[at] >= 48 && bytes[at] <= 57) ? NUMBER : NAME;
      do at++;
      while (at < bytes.length && NAME_BYTES[bytes[at]] === 1);
      if (this.kind === NUMBER) while (bytes[at] === QUESTION_MARK || NAME_BYTES[bytes[at]] === 1) at++;
    } else {
      this.kind = SYMBOL;
      at = bytes[at] === QUOTE ? this.pastString(at) : at + 1;
    }
    this.position = at;
  }

  private pastAttribute(start: number): number {
    const { bytes } = this;
    // The most common attribute, Yosys's `src`, has three letters outside its string, and needs no closer look.
    let [at, letters] = [start + 2, 0];
    while (bytes[at] !== STAR || bytes[at + 1] !== CLOSE) {
      if (at >= bytes.length) return this.past("*)", start, at, "attribute");
      letters += NAME_BYTES[bytes[at]];
      at = bytes[at] === QUOTE ? this.pastString(at) : at + 1;
    }
    const text =
      letters > 3 ? bytes.toString("latin1", start, at).replace(/"(?!false"|no")[^"]*"(?=\s*(,|$))/gi, "") : "";
    const kept = KEEPING_ATTRIBUTE.exec(text)?.[0];
    if (kept !== undefined)
      this.note("The attribute % is not honoured, nor written back. Use set_dont_touch.", kept, start);
    return at + 2;
  }

  private pastString(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    return this.past(QUOTE, start, at, "string");
  }

  private checkPragma(start: number, end: number): void {
    const pragma = end - start > 20 && end - start < 60 ? PRAGMA.exec(this.bytes.toString("latin1", start, end)) : null;
    if (pragma !== null) this.note("The text after % is read all the same, as a simulator reads it.", pragma[1], start);
  }

  private directive(): void {
    const { start, conditions, macros } = this;
    const nextWord = (): string => {
      this.scan();
      return this.token;
    };
    const name = nextWord();
    if (name === "ifdef" || name === "ifndef") {
      const isOn = macros.has(nextWord()) === (name === "ifdef");
      conditions.push({ isOn, wasOn: isOn });
    } else if (name === "else" || name === "elsif" || name === "endif") {
      const open = conditions.pop();
      if (open === undefined) throw this.error(`This \`${name} has no \`ifdef.`, start);
      const isOn = (name !== "elsif" || macros.has(nextWord())) && !open.wasOn;
      if (name !== "endif") conditions.push({ isOn, wasOn: isOn || open.wasOn });
    } else if (this.isOff || BARE_DIRECTIVES.includes(name)) {
      return;
    } else {
      if (name === "define") macros.add(nextWord());
      else if (name === "undef") macros.delete(nextWord());
      else if (name === "default_nettype" || name === "unconnected_drive") {
        const value = nextWord();
        if (/^(wire|tri|uwire|none)$/.test(value)) return;
        throw this.error(`\`${name} ${value} gives nets values that no cell does. Synthesise the design first.`, start);
      } else if (name === "include")
        throw this.error("`include is not supported. List both files under verilog instead.", start);
      else if (!LINE_DIRECTIVES.includes(name))
        throw this.error(`The macro \`${name} is not expanded. Preprocess the file first.`, start);
      this.position = this.lineEnd(this.position);
      // A backslash carries a macro's text on to the next line.
      while (
        name === "define" &&
        /\\\r?$/.test(this.bytes.toString("latin1", this.position - 2, this.position)) &&
        this.position < this.bytes.length
      )
        this.position = this.lineEnd(this.position + 1);
    }
    this.isOff = conditions.some((condition) => !condition.isOn);
  }
}
