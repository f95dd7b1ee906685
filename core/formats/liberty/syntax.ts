/** Liberty's syntax: nested groups of attributes. Values stay as byte ranges until somebody asks for them. */
import { dirname, isAbsolute, join } from "node:path";
import type { InputError, Place } from "../../base/errors.ts";
import type { Input } from "../input.ts";
import { BACKSLASH, MAX_NESTING, NEWLINE, QUOTE, Scanner, SEMICOLON, SPACE } from "../scanner.ts";

const OPEN = 40;
const CLOSE = 41;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const ZERO = 48;
const COLON = 58;
const LOWER_E = 101;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const NO_MEMBERS: Statement[] = [];

/** `name : value`, `name (values)`, or a group: `name (values) { members }`. */
export class Statement {
  members = NO_MEMBERS;
  private decoded: string | undefined = undefined;

  constructor(
    readonly source: Scanner,
    readonly name: string,
    private readonly start: number,
    private readonly end: number,
  ) {}

  error(reason: string): InputError {
    return this.source.error(reason, this.start);
  }

  /** Holds on to the file's bytes, but not to its statements. */
  get locate(): () => Place {
    return this.source.placeAt.bind(this.source, this.start);
  }

  /** The value, without quotes and line continuations. */
  get text(): string {
    this.decoded ??= this.decode();
    return this.decoded;
  }

  private decode(): string {
    const { source, start, end } = this;
    const isQuoted = end - start >= 2 && source.bytes[start] === QUOTE && source.bytes[end - 1] === QUOTE;
    const text = isQuoted ? source.text(start + 1, end - 1) : source.text(start, end);
    return /["\\]/.test(text) ? text.replace(/"|\\\s*\n/g, "").trim() : text.trim();
  }

  /** The values that commas or spaces separate. */
  get words(): string[] {
    return this.text.match(/[^\s,]+/g) ?? [];
  }

  /** Most of a library is numbers, so the usual kinds are converted as they are scanned. */
  get numbers(): number[] {
    const { source, end } = this;
    const { bytes } = source;
    const numbers: number[] = [];
    for (let at = this.start; at < end; ) {
      let byte = bytes[at];
      if (isSeparator(byte) || (byte === SLASH && source.pastComment(at) > at)) {
        at = byte === SLASH ? source.pastComment(at) : at + 1;
        continue;
      }
      const start = at;
      const sign = byte === MINUS ? -1 : 1;
      let mantissa = 0;
      let digits = 0;
      let point = -1;
      for (at += Number(sign < 0); at < end; at++) {
        byte = bytes[at];
        if (byte >= ZERO && byte <= ZERO + 9) {
          mantissa = 10 * mantissa + (byte - ZERO);
          digits++;
        } else if (byte === POINT && point < 0) point = digits;
        else break;
      }
      let places = point < 0 ? 0 : digits - point;
      const isSmall = (byte | 32) === LOWER_E && bytes[at + 1] === MINUS && bytes[at + 2] === ZERO && at + 3 < end;
      if (isSmall && bytes[at + 3] >= ZERO && bytes[at + 3] <= ZERO + 9) {
        places += bytes[at + 3] - ZERO;
        at += 4;
      }
      // Such a mantissa and its power of ten are both exact, so the quotient is correctly rounded.
      const isExact = digits > 0 && digits <= 15 && places < POWERS_OF_TEN.length;
      if (isExact && (at === end || isSeparator(bytes[at]))) numbers.push((sign * mantissa) / POWERS_OF_TEN[places]);
      else {
        while (at < end && !isSeparator(bytes[at])) at++;
        numbers.push(source.decimal(start, at));
      }
    }
    return numbers;
  }

  /** The last member of that name. */
  find(name: string): Statement | undefined {
    for (let i = this.members.length - 1; i >= 0; i--) if (this.members[i].name === name) return this.members[i];
    return undefined;
  }

  all(name: string): Statement[] {
    return this.members.filter((member) => member.name === name);
  }

  textOf(name: string): string | undefined {
    return this.find(name)?.text;
  }

  isTrue(name: string): boolean {
    return this.textOf(name)?.toLowerCase() === "true";
  }

  numberOf(name: string): number | undefined {
    const member = this.find(name);
    if (member === undefined) return undefined;
    const { numbers } = member;
    if (numbers.length !== 1) throw member.error(`"${name}" needs one number, but has ${numbers.length}.`);
    return numbers[0];
  }
}

export type Read = (path: string, namedAt?: Place) => Input;

/** The statements at the top of a Liberty file, with those of the files that it includes in their places. */
export function parseLiberty(path: string, read: Read): Statement[] {
  return new Parser(read(path), read, [path]).members(undefined, 0);
}

class Parser extends Scanner {
  /** `paths` are those of the files that include this one, and then its own. */
  constructor(
    input: Input,
    private readonly read: Read,
    private readonly paths: readonly string[],
  ) {
    super(input);
  }

  members(group: Statement | undefined, depth: number): Statement[] {
    if (depth > MAX_NESTING) throw this.error(`Groups nest deeper than the limit of ${MAX_NESTING}.`, this.position);
    const members: Statement[] = [];
    for (;;) {
      const next = this.peek();
      if (next === SEMICOLON) this.position++;
      else if (next === undefined && group === undefined) return members;
      else if (next === undefined) {
        throw this.error(
          `The file ends inside the group "${group?.name} (${group?.text})". Is it cut short?`,
          this.position,
        );
      } else if (next === CLOSE_BRACE && group !== undefined) {
        this.position++;
        return members;
      } else {
        const statement = this.statement(depth);
        if (statement.name !== "include_file") members.push(statement);
        else for (const member of this.include(statement, depth)) members.push(member);
      }
    }
  }

  private include(statement: Statement, depth: number): Statement[] {
    const { text } = statement;
    const path = isAbsolute(text) ? text : join(dirname(this.input.name), text);
    if (this.paths.includes(path)) throw statement.error(`"${text}" includes itself.`);
    return new Parser(this.read(path, statement.locate()), this.read, [...this.paths, path]).members(
      undefined,
      depth + 1,
    );
  }

  private statement(depth: number): Statement {
    const { bytes } = this;
    const start = this.position;
    while (isNameByte(bytes[this.position])) this.position++;
    if (this.position === start) throw this.unexpected("an attribute or a group", start, this.lineEnd(start));
    const name = this.text(start, this.position);
    const next = this.peek();
    if (next !== COLON && next !== OPEN) {
      throw this.unexpected(`":" or "(" after "${name}"`, this.position, this.lineEnd(this.position));
    }
    this.position++;
    if (next === COLON) return this.simpleValue(name);
    const statement = this.bracketedValues(name);
    if (this.peek() === OPEN_BRACE) {
      this.position++;
      statement.members = this.members(statement, depth + 1);
    }
    return statement;
  }

  /** A value runs to the semicolon or, where that is missing, to the end of the line. */
  private simpleValue(name: string): Statement {
    const { bytes } = this;
    this.peek();
    const start = this.position;
    let at = start;
    let end = start;
    while (at < bytes.length && bytes[at] !== SEMICOLON && bytes[at] !== NEWLINE && bytes[at] !== CLOSE_BRACE) {
      if (bytes[at] === QUOTE) at = end = this.pastString(at);
      else if (bytes[at] === BACKSLASH && this.continues(at)) at = this.lineEnd(at) + 1;
      else if (bytes[at] === SLASH && this.pastComment(at) > at) break;
      else if (bytes[at] === OPEN_BRACE)
        throw this.error(`The value of "${name}" runs into a "{". Is a ";" missing?`, at);
      else if (bytes[at++] > SPACE) end = at;
    }
    this.position = at;
    return new Statement(this, name, start, end);
  }

  private bracketedValues(name: string): Statement {
    const { bytes } = this;
    const start = this.position;
    let at = start;
    for (let depth = 1; ; ) {
      const byte = bytes[at];
      if (byte === undefined || byte === OPEN_BRACE || byte === CLOSE_BRACE || byte === SEMICOLON) {
        throw this.unexpected(`the ")" that closes "${name} ("`, at, at + 1);
      }
      if (byte === OPEN) depth++;
      if (byte === CLOSE && --depth === 0) break;
      at = byte === QUOTE ? this.pastString(at) : byte === SLASH ? Math.max(this.pastComment(at), at + 1) : at + 1;
    }
    this.position = at + 1;
    return new Statement(this, name, start, at);
  }

  private pastString(start: number): number {
    let at = start + 1;
    do at = this.past(QUOTE, start, at, "string");
    while (this.bytes[at - 2] === BACKSLASH);
    return at;
  }

  /** Whether only white space follows the backslash at `at` on its line. */
  private continues(at: number): boolean {
    let next = at + 1;
    while (this.bytes[next] <= SPACE && this.bytes[next] !== NEWLINE) next++;
    return this.bytes[next] === NEWLINE;
  }

  /** The next byte that is not white space or a comment. */
  private peek(): number | undefined {
    const { bytes } = this;
    const { length } = bytes;
    let at = this.position;
    while (at < length) {
      const byte = bytes[at];
      const after = byte <= SPACE || byte === BACKSLASH ? at + 1 : byte === SLASH ? this.pastComment(at) : at;
      if (after === at) break;
      at = after;
    }
    this.position = at;
    return at < length ? bytes[at] : undefined;
  }
}

function isSeparator(byte: number): boolean {
  return byte <= QUOTE || byte === COMMA || byte === BACKSLASH;
}

function isNameByte(byte: number): boolean {
  const lower = byte | 32;
  return (lower >= 97 && lower <= 122) || (byte >= 48 && byte <= 57) || byte === 95 || byte === 46;
}
