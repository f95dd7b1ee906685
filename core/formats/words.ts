import type { InputError } from "../base/errors.ts";
import type { Input } from "./input.ts";
import { BACKSLASH, QUOTE, Scanner, SEMICOLON, SPACE } from "./scanner.ts";

const HASH = 35;
const LOWER_A = 97;
const CASE_BIT = 32;

/** Reads a file of words that white space separates, as LEF, DEF and SPEF are, with one word of look-ahead. */
export class Words extends Scanner {
  /** The next word lies from `start` to `position`. */
  start = 0;
  /** Where the last word taken ends. */
  previousEnd = 0;

  constructor(
    input: Input,
    private readonly comments: "hash" | "slash",
  ) {
    super(input);
    this.advance();
  }

  get isAtEnd(): boolean {
    return this.start >= this.bytes.length;
  }

  seek(offset: number): void {
    this.position = offset;
    this.advance();
  }

  /** Whether the next word is `word`, whose capitals stand for either case, as in keywords. */
  sees(word: string): boolean {
    const { bytes, start } = this;
    if (word.length !== this.position - start) return false;
    for (let i = 0; i < word.length; i++) {
      const byte = bytes[start + i];
      const wanted = word.charCodeAt(i);
      if (byte !== wanted && (byte < LOWER_A || byte - CASE_BIT !== wanted)) return false;
    }
    return true;
  }

  /** Takes the next word if it is `word`. */
  accept(word: string): boolean {
    if (!this.sees(word)) return false;
    this.advance();
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.expected(`"${word}"`);
  }

  expected(wanted: string): InputError {
    return this.unexpected(wanted, this.start, this.position);
  }

  word(wanted = "a name"): string {
    if (this.isAtEnd || this.sees(";")) throw this.expected(wanted);
    const word = this.text(this.start, this.position);
    this.advance();
    return word;
  }

  /** The next word, in capitals. */
  keyword(wanted = "a keyword"): string {
    let at = this.start;
    while (at < this.position && this.bytes[at] < LOWER_A) at++;
    return at === this.position ? this.word(wanted) : this.word(wanted).toUpperCase();
  }

  number(): number {
    const value = this.decimal(this.start, this.position);
    this.advance();
    return value;
  }

  /** Passes over one word, which must be there. */
  skip(wanted: string): void {
    if (this.isAtEnd) throw this.expected(wanted);
    this.advance();
  }

  /** Passes over everything up to and including the next semicolon. */
  skipStatement(): void {
    while (!this.accept(";")) this.skip('";"');
  }

  /** Passes over everything up to and including `END name`. */
  skipBlock(name: string): void {
    const wanted = `"END ${name}"`;
    for (;;) {
      if (!this.accept("END")) this.skip(wanted);
      else if (this.accept(name)) return;
    }
  }

  private advance(): void {
    const { bytes } = this;
    this.previousEnd = this.position;
    let at = this.position;
    for (;;) {
      while (at < bytes.length && bytes[at] <= SPACE) at++;
      const after = this.comments === "slash" ? this.pastComment(at) : bytes[at] === HASH ? this.lineEnd(at) : at;
      if (after === at) break;
      at = after;
    }
    this.start = at;
    if (bytes[at] === QUOTE) at = this.past(QUOTE, at, at + 1, "string");
    else while (at < bytes.length && bytes[at] > SPACE) at++;
    // People leave out the space before a closing semicolon.
    if (at - this.start > 1 && bytes[at - 1] === SEMICOLON && bytes[at - 2] !== BACKSLASH) at--;
    this.position = at;
  }
}

/** Reads the value of a LEF's or DEF's BUSBITCHARS. */
export function readBusCharacters(words: Words): string {
  const { start } = words;
  const quoted = words.word();
  if (quoted.length !== 4) throw words.unexpected('two characters, such as "[]"', start, words.previousEnd);
  return quoted.slice(1, 3);
}

/** Puts square brackets around a bus index that `busCharacters` enclose. Escapes stay. */
export function withSquareBrackets(name: string, busCharacters: string): string {
  if (busCharacters === "[]") return name;
  const [open, close] = busCharacters;
  const at = name.endsWith(close) && !name.endsWith(`\\${close}`) ? name.lastIndexOf(open) : -1;
  return at < 0 ? name : `${name.slice(0, at)}[${name.slice(at + 1, -1)}]`;
}

/** A name without the backslashes that LEF, DEF, SPEF and SDC put before special characters. */
export function unescapeName(name: string): string {
  return name.includes("\\") ? name.replace(/\\(.)/g, "$1") : name;
}
