import { MAX_NESTING } from "../scanner.ts";

/** A fault in a script. The interpreter adds the file, and the line if this has none. */
export class TclError extends Error {
  /** What a script finds in `errorCode`. */
  code = "NONE";

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

export type Part = string | { readonly variable: string; readonly index?: Part[] } | { readonly script: Command[] };

export interface Word {
  readonly parts: Part[];
  readonly line: number;
  /** Written after `{*}`, so that its elements become words. */
  readonly expands: boolean;
  /** For a braced word, its text with the line breaks that backslashes hide, so that code in it keeps its lines. */
  readonly written?: string;
}

export interface Command {
  readonly line: number;
  readonly words: Word[];
}

const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const NUMBERED_ESCAPE = /x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|[0-3][0-7]{2}|[0-7]{1,2}/y;
const CONTINUATION = /\n[ \t]*/y;
const VARIABLE_NAME = /(?:\w|::)+/y;
const PLAIN_RUN = /[^\s;$[\]\\")]+/y;

function withLinesJoined(text: string): string {
  return text.includes("\\\n") ? text.replace(/\\\n[ \t]*|(\\.)/g, (_, other) => other ?? " ") : text;
}

/** Parses Tcl: commands, words, quoting and substitutions. */
export class TclParser {
  position = 0;
  private depth = 0;
  private countedTo = 0;

  constructor(
    readonly text: string,
    private lineSoFar: number,
  ) {}

  get line(): number {
    for (; this.countedTo < this.position; this.countedTo++) if (this.text[this.countedTo] === "\n") this.lineSoFar++;
    return this.lineSoFar;
  }

  /** The next command, or undefined at the end of the text or, if `isNested`, at the closing bracket. */
  command(isNested: boolean): Command | undefined {
    const { text } = this;
    for (;;) {
      this.skipBlanks();
      const next = text[this.position];
      if (next === "\n" || next === ";") this.position++;
      else if (next === "#") this.skipComment();
      else if (next === undefined || (isNested && next === "]")) return undefined;
      else break;
    }
    const command: Command = { line: this.line, words: [] };
    for (; !this.endsWord(isNested); this.skipBlanks()) command.words.push(this.word(isNested));
    return command;
  }

  script(isNested = false): Command[] {
    const commands: Command[] = [];
    for (let command = this.command(isNested); command !== undefined; command = this.command(isNested))
      commands.push(command);
    return commands;
  }

  /** Reads `{…}`, and gives what is inside. */
  braced(): string {
    const { text, line } = this;
    const start = this.position + 1;
    for (let depth = 0; this.position < text.length; this.position++) {
      const next = text[this.position];
      if (next === "\\") this.position++;
      else if (next === "{") depth++;
      else if (next === "}" && --depth === 0) return text.slice(start, this.position++);
    }
    throw new TclError('The "{" on this line is never closed.', line);
  }

  /** Reads `"…"`. */
  quoted(): Part[] {
    return this.enclosed('"', () => this.parts(() => this.text[this.position] === '"'));
  }

  /** Reads `$name`, `${name}`, `$name(index)` or `[script]`. */
  substitution(): Part {
    const { text } = this;
    if (text[this.position] === "[") return { script: this.enclosed("]", () => this.script(true)) };
    if (text[++this.position] === "{") return { variable: this.braced() };
    const variable = this.match(VARIABLE_NAME);
    if (variable === undefined) return "$";
    if (text[this.position] !== "(") return { variable };
    return { variable, index: this.enclosed(")", () => this.parts(() => text[this.position] === ")")) };
  }

  /** Reads a backslash and the character that it escapes. */
  escape(): string {
    this.position++;
    if (this.match(CONTINUATION) !== undefined) return " ";
    const digits = this.match(NUMBERED_ESCAPE);
    if (digits !== undefined)
      return String.fromCharCode(digits > "a" ? Number.parseInt(digits.slice(1), 16) : Number.parseInt(digits, 8));
    const escaped = this.text[this.position++] ?? "\\";
    return ESCAPES[escaped] ?? escaped;
  }

  /** Reads the whole text as `subst` does, with only the substitutions that start with one of `marks`. */
  template(marks: readonly string[]): Part[] {
    const parts: Part[] = [];
    while (this.position < this.text.length) {
      const next = this.text[this.position];
      if (marks.includes(next)) parts.push(next === "\\" ? this.escape() : this.substitution());
      else parts.push(this.match(PLAIN_RUN) ?? this.text[this.position++]);
    }
    return parts;
  }

  /** Takes what a sticky pattern matches here, if anything. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  /** Runs `read` one level deeper. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING)
      throw new TclError(`Brackets nest deeper than the limit of ${MAX_NESTING}.`, this.line);
    const result = read();
    this.depth--;
    return result;
  }

  private enclosed<T>(closer: string, read: () => T): T {
    const { line } = this;
    const opener = this.text[this.position++];
    const result = this.nested(read);
    if (this.text[this.position++] !== closer) throw new TclError(`The ${opener} on this line is never closed.`, line);
    return result;
  }

  private word(isNested: boolean): Word {
    const { text, line } = this;
    const expands = text.startsWith("{*}", this.position) && /[^\s;\]]/.test(text[this.position + 3] ?? " ");
    if (expands) this.position += 3;
    const opener = text[this.position];
    if (opener !== "{" && opener !== '"') return { line, expands, parts: this.parts(() => this.endsWord(isNested)) };
    const written = opener === "{" ? this.braced() : undefined;
    const parts = written === undefined ? this.quoted() : [withLinesJoined(written)];
    if (!this.endsWord(isNested))
      throw new TclError(`A space is missing after the closing ${opener === "{" ? "brace" : "quote"}.`, this.line);
    return { line, expands, parts, written };
  }

  private parts(isDone: () => boolean): Part[] {
    const { text } = this;
    const parts: Part[] = [];
    while (this.position < text.length && !isDone()) {
      const next = text[this.position];
      if (next === "$" || next === "[") parts.push(this.substitution());
      else parts.push(next === "\\" ? this.escape() : (this.match(PLAIN_RUN) ?? text[this.position++]));
    }
    return parts;
  }

  private endsWord(isNested: boolean): boolean {
    const next = this.text[this.position];
    if (next === "\\") return this.text[this.position + 1] === "\n";
    return next === undefined || next <= " " || next === ";" || (isNested && next === "]");
  }

  private skipBlanks(): void {
    for (;;) {
      const next = this.text[this.position];
      if (next === "\\" && this.text[this.position + 1] === "\n") this.position += 2;
      else if (next <= " " && next !== "\n") this.position++;
      else return;
    }
  }

  private skipComment(): void {
    const { text } = this;
    while (this.position < text.length && text[this.position] !== "\n")
      this.position += text[this.position] === "\\" ? 2 : 1;
  }
}
