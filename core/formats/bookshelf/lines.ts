import { InputError, type Place } from "../../base/errors.ts";
import type { Input } from "../input.ts";
import { Scanner, SPACE } from "../scanner.ts";

const HASH = 35;
const COLON = 58;
/** Leaves room to add a width to a coordinate in 32 bits. */
export const MAX_COORDINATE = 2 ** 30;

/** Reads a Bookshelf file a line of words at a time, without its comments and the colons that stand between words. */
export class Lines {
  words: string[] = [];
  private readonly scanner: Scanner;
  /** Where each word starts and ends. */
  private readonly offsets: number[] = [];
  private line = 0;

  /** With `kind`, the file must open with a line such as `UCLA nodes 1.0`. */
  constructor(input: Input, kind?: string) {
    this.scanner = new Scanner(input);
    if (kind !== undefined && !(this.next() && this.words[0] === "UCLA" && this.words[1] === kind))
      throw this.error(`Expected the heading "UCLA ${kind} 1.0".`);
  }

  get place(): Place {
    return { file: this.scanner.input.name, line: Math.max(this.line, 1) };
  }

  /** Goes on to the next line that has words. False at the end of the file. */
  next(): boolean {
    const { scanner, offsets } = this;
    const { bytes } = scanner;
    this.words = [];
    offsets.length = 0;
    while (this.words.length === 0 && scanner.position < bytes.length) {
      const lineEnd = scanner.lineEnd(scanner.position);
      for (let at = scanner.position; at < lineEnd && bytes[at] !== HASH; at++) {
        const start = at;
        if (bytes[at] <= SPACE || bytes[at] === COLON) continue;
        while (at < lineEnd && bytes[at] > SPACE) at++;
        const end = bytes[at - 1] === COLON ? at - 1 : at;
        this.words.push(scanner.text(start, end));
        offsets.push(start, end);
      }
      scanner.position = lineEnd + 1;
      this.line++;
    }
    return this.words.length > 0;
  }

  /** Whether a word of the line is the keyword, in any case. */
  says(keyword: string, index = 0): boolean {
    return this.words[index]?.length === keyword.length && this.words[index].toLowerCase() === keyword.toLowerCase();
  }

  number(index: number, least = -MAX_COORDINATE): number {
    if (index >= this.words.length) throw this.error(`A number should follow "${this.words.at(-1)?.slice(0, 60)}".`);
    const value = this.scanner.decimal(this.offsets[2 * index], this.offsets[2 * index + 1]);
    if (value < least || value > MAX_COORDINATE)
      throw this.error(`${value} is not between ${least} and ${MAX_COORDINATE}.`);
    return value;
  }

  count(index: number): number {
    if (!Number.isInteger(this.number(index, 0))) throw this.error(`${this.words[index]} is not a whole number.`);
    return this.number(index);
  }

  /** Throws if the line has more than `count` words. */
  endsAfter(count: number): void {
    if (this.words.length > count) throw this.error(`Unexpected "${this.words[count].slice(0, 60)}".`);
  }

  /** Throws unless the file holds as many things as its head said, if it did. */
  checkCount(keyword: string, declared: number | undefined, found: number): void {
    if (declared !== undefined && declared !== found)
      throw this.error(`${keyword} announces ${declared}, but the file has ${found}. Is it cut short?`);
  }

  error(reason: string): InputError {
    return new InputError(reason, this.place);
  }
}
