import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { Input } from "../input.ts";
import { pinIndexOf } from "../lookup.ts";
import { STAR } from "../scanner.ts";
import { unescapeName, Words, withSquareBrackets } from "../words.ts";

const COLON = 58;
const UPPER_A = 65;
const NUMBER_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[-+.:\deE]/.test(String.fromCharCode(byte))),
);
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** The pieces of which SPEF is made: keywords, values that may be triplets, and names that a map may shorten. */
export class SpefWords extends Words {
  divider = "/";
  delimiter = ":";
  /** What opens a bus index and, unless nothing does, what closes it. */
  busCharacters = "[]";
  /** Where the first triplet stands whose values differ. */
  firstSpread: number | undefined;
  private readonly nameMap = new Map<number, string>();

  constructor(input: Input) {
    super(input, "slash");
  }

  seesKeyword(): boolean {
    return this.bytes[this.start] === STAR && this.bytes[this.start + 1] >= UPPER_A;
  }

  endsSection(): boolean {
    return this.isAtEnd || this.seesKeyword();
  }

  /** The words up to the next keyword. */
  restOfSection(): string[] {
    const values: string[] = [];
    while (!this.endsSection()) values.push(this.word());
    return values;
  }

  /** Tells a capacitor's value from its second node, whose name may start with a digit too. */
  seesValue(): boolean {
    const { bytes, start, position } = this;
    if (bytes[start] >= UPPER_A) return false;
    let colons = 0;
    for (let at = start; at < position; at++) {
      if (NUMBER_BYTES[bytes[at]] === 0) return false;
      if (bytes[at] === COLON) colons++;
    }
    return colons !== 1;
  }

  /** A number, or the middle one of `min:typ:max`. */
  value(): number {
    const { bytes, start, position: end } = this;
    let first = start;
    while (first < end && bytes[first] !== COLON) first++;
    let value = this.decimal(start, first);
    if (first < end) {
      const second = bytes.indexOf(COLON, first + 1);
      if (second < 0 || second >= end) throw this.expected("a number, or three as min:typ:max");
      const least = value;
      value = this.decimal(first + 1, second);
      if (this.decimal(second + 1, end) !== value || least !== value) this.firstSpread ??= start;
    }
    if (value < 0) throw this.error("A resistance, capacitance or delay cannot be negative.", start);
    this.skip("a number");
    // Sensitivities to process variation leave the nominal value as it is.
    if (this.accept("*SC")) while (!this.isAtEnd && /^\d+:/.test(this.text(this.start, this.position))) this.word();
    return value;
  }

  readNameMap(): void {
    while (!this.endsSection()) {
      const { start, position } = this;
      if (this.bytes[start] !== STAR) throw this.expected("an index such as *12");
      const index = this.decimal(start + 1, position);
      if (this.nameMap.has(index)) throw this.error(`The name map has *${index} twice.`, start);
      this.skip("an index");
      this.nameMap.set(index, this.word());
    }
  }

  /** The next word, with each index such as `*12` replaced by the name that it stands for. */
  expandedName(wanted = "a name"): string {
    if (this.seesKeyword()) throw this.expected(wanted);
    const { start } = this;
    const word = this.word(wanted);
    let [name, copied] = ["", 0];
    for (let star = word.indexOf("*"); star >= 0; star = word.indexOf("*", star + 1)) {
      if (word[star - 1] === "\\") continue;
      let [end, index] = [star + 1, 0];
      for (; isDigit(word.charCodeAt(end)); end++) index = 10 * index + word.charCodeAt(end) - 48;
      const mapped = end > star + 1 ? this.nameMap.get(index) : undefined;
      if (mapped === undefined) throw this.error(`"${word}" is not in the name map.`, start);
      name += word.slice(copied, star) + mapped;
      copied = end;
    }
    return copied === 0 ? word : name + word.slice(copied);
  }

  /** Looks a name up with slashes between its levels, and then with the file's own divider, as a flat netlist has it. */
  find<Found>(written: string, lookUp: (name: string) => Found | undefined): Found | undefined {
    const { divider, busCharacters } = this;
    if (divider === "/" && busCharacters === "[]") return lookUp(unescapeName(written));
    const [open, close] = busCharacters;
    const ours = new Map([
      [divider, "/"],
      ...(close === undefined
        ? []
        : ([
            [open, "["],
            [close, "]"],
          ] as const)),
    ]);
    const bit =
      close === undefined ? written.replace(/(?<!\\)[.:](\d+)$/, "[$1]") : withSquareBrackets(written, busCharacters);
    const path = bit.replace(/\\?./g, (text) => text[1] ?? ours.get(text) ?? text);
    return lookUp(path) ?? lookUp(unescapeName(bit)) ?? lookUp(unescapeName(written));
  }

  findPort(design: Design, written: string): PinId {
    return this.find(written, (name) => design.findPort(name)?.pin) ?? NONE;
  }

  findPin(design: Design, written: string): PinId {
    // The delimiter may also open a bus index, so the last one need not be the one before the pin.
    for (let cut = written.lastIndexOf(this.delimiter); cut > 0; cut = written.lastIndexOf(this.delimiter, cut - 1)) {
      const instance = this.find(written.slice(0, cut), (name) => design.findInstance(name));
      if (instance === undefined) continue;
      const pin = this.find(written.slice(cut + 1), (name) => {
        const index = pinIndexOf(design.cellOf(instance), name);
        return index < 0 ? undefined : design.pinOf(instance, index);
      });
      if (pin !== undefined) return pin;
    }
    return NONE;
  }
}
