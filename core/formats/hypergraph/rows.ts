import { InputError } from "../../base/errors.ts";
import { decodeText, type Input } from "../input.ts";
import { quoted } from "../logic/lines.ts";
import { NEWLINE } from "../scanner.ts";

/** The most vertices or nets that a file may announce. */
export const MAX_COUNT = 2 ** 24;

/** Reads a file a line of words at a time, without blank lines and the comments that start with `%`. */
export class Rows {
  words: string[] = [];
  private position = 0;
  private line = 0;

  constructor(private readonly input: Input) {}

  /** Goes on to the next line that has words. False at the end of the file. */
  next(): boolean {
    const { bytes } = this.input;
    this.words = [];
    while (this.words.length === 0 && this.position < bytes.length) {
      const newline = bytes.indexOf(NEWLINE, this.position);
      const end = newline < 0 ? bytes.length : newline;
      this.words = decodeText(bytes.subarray(this.position, end)).split("%", 1)[0].match(/\S+/g) ?? [];
      this.position = end + 1;
      this.line++;
    }
    return this.words.length > 0;
  }

  /** Goes on to a line that must be there, and holds `what` in at most `mostWords` words. */
  expect(what: string, mostWords = Infinity): void {
    if (!this.next()) throw this.error(`The file ends before ${what}. Is it cut short?`);
    if (this.words.length > mostWords) throw this.error(`Unexpected ${quoted(this.words[mostWords])} after ${what}.`);
  }

  /** Throws unless the file ends here, after `what`. */
  expectEnd(what: string): void {
    if (this.next()) throw this.error(`The file should end after ${what}, but goes on.`);
  }

  integer(index: number, what: string, least: number, most: number): number {
    const word = this.words[index];
    if (word !== undefined && /^-?\d+$/.test(word) && Number(word) >= least && Number(word) <= most)
      return Number(word);
    const found = word === undefined ? "nothing" : quoted(word);
    throw this.error(`Expected ${what}, a whole number from ${least} to ${most}, but found ${found}.`);
  }

  error(reason: string): InputError {
    return new InputError(reason, { file: this.input.name, line: Math.max(this.line, 1) });
  }
}
