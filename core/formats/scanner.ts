import { InputError, type Place } from "../base/errors.ts";
import { decodeText, type Input } from "./input.ts";

export const NEWLINE = 10;
export const SPACE = 32;
export const QUOTE = 34;
export const STAR = 42;
const SLASH = 47;
export const SEMICOLON = 59;
export const BACKSLASH = 92;

/** The widest bus that any reader accepts. */
export const MAX_BUS_BITS = 1 << 20;
/** The deepest that groups, brackets, modules or calls may nest in any input. */
export const MAX_NESTING = 200;
const MAX_WORD_BYTES = 1 << 20;

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RECENT_WORDS = 4096;

/** What the readers share: a position in a file's bytes, words and numbers cut from them, and errors with a line. */
export class Scanner {
  readonly bytes: Buffer;
  position = 0;
  private readonly recentWords: string[] = new Array(RECENT_WORDS).fill("");

  constructor(readonly input: Input) {
    this.bytes = input.bytes;
  }

  /** Lines are counted only when somebody asks, so that scanning need not. */
  placeAt(offset: number): Place {
    const end = Math.min(offset, this.bytes.length - 1);
    let line = 1;
    for (let at = this.bytes.indexOf(NEWLINE); at >= 0 && at < end; at = this.bytes.indexOf(NEWLINE, at + 1)) line++;
    return { file: this.input.name, line };
  }

  error(reason: string, offset: number): InputError {
    return new InputError(reason, this.placeAt(offset));
  }

  /** An error for finding the bytes from `start` to `end` where `wanted` should stand. */
  unexpected(wanted: string, start: number, end: number): InputError {
    if (start >= this.bytes.length)
      return this.error(`The file ends where ${wanted} should follow. Is it cut short?`, start);
    return this.error(
      `Expected ${wanted}, but found ${JSON.stringify(this.text(start, Math.min(end, start + 60)))}.`,
      start,
    );
  }

  /** The text between two offsets. A word seen lately comes back as the same string, without a trip into C++. */
  text(start: number, end: number): string {
    const { bytes } = this;
    if (end - start > MAX_WORD_BYTES) throw this.error("A name or value is longer than the limit of 1 MiB.", start);
    let hash = 0;
    let highBits = 0;
    for (let at = start; at < end; at++) {
      hash = (Math.imul(hash, 31) + bytes[at]) | 0;
      highBits |= bytes[at];
    }
    if (highBits >= 0x80) return decodeText(bytes.subarray(start, end));
    const slot = hash & (RECENT_WORDS - 1);
    if (!this.spells(this.recentWords[slot], start, end)) this.recentWords[slot] = bytes.toString("latin1", start, end);
    return this.recentWords[slot];
  }

  spells(word: string, start: number, end: number): boolean {
    if (word.length !== end - start) return false;
    for (let i = 0; i < word.length; i++) if (this.bytes[start + i] !== word.charCodeAt(i)) return false;
    return true;
  }

  /** The finite decimal number between two offsets, or an error. */
  decimal(start: number, end: number): number {
    const { bytes } = this;
    const isNegative = bytes[start] === 45;
    let digits = 0;
    let value = 0;
    let point = -1;
    let at = isNegative ? start + 1 : start;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        digits++;
      } else if (bytes[at] === 46 && point < 0) point = digits;
      else break;
    }
    // Up to 15 digits and their power of ten are both exact, so the quotient is correctly rounded.
    if (at === end && digits > 0 && digits <= 15) {
      return (isNegative ? -value : value) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
    }
    const text = end - start > 400 ? "" : bytes.toString("latin1", start, end);
    if (!DECIMAL.test(text) || !Number.isFinite(Number(text))) throw this.unexpected("a number", start, end);
    return Number(text);
  }

  /** The offset of the next newline, or of the file's end. */
  lineEnd(from: number): number {
    const at = this.bytes.indexOf(NEWLINE, from);
    return at < 0 ? this.bytes.length : at;
  }

  /** The offset just past `closer`, which ends the `what` that opens at `start`. */
  past(closer: string | number, start: number, from: number, what: string): number {
    const at = this.bytes.indexOf(closer, from);
    if (at < 0) throw this.error(`The ${what} that starts here never ends. Is the file cut short?`, start);
    return at + (typeof closer === "string" ? closer.length : 1);
  }

  /** The offset past a C-style comment that starts at `at`, or `at` itself if none does. */
  pastComment(at: number): number {
    if (this.bytes[at] !== SLASH) return at;
    if (this.bytes[at + 1] === SLASH) return this.lineEnd(at);
    return this.bytes[at + 1] === STAR ? this.past("*/", at, at + 2, "comment") : at;
  }
}
