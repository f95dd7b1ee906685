/** Reads a value change dump (IEEE 1364) for how often each signal switched, and for how long it was high. */
import { getOrCreate } from "../base/arrays.ts";
import type { Warn } from "../base/errors.ts";
import type { Design } from "../design/design.ts";
import type { Input } from "./input.ts";
import { annotateActivities, type Signal } from "./saif.ts";
import { MAX_BUS_BITS, Scanner, SPACE } from "./scanner.ts";
import { unitSize } from "./units.ts";

const [HASH, DOLLAR, LOW, HIGH, UNKNOWN] = [35, 36, 48, 49, 120];
/** The sections whose content is value changes. */
const DUMPS = /^\$(dump(vars|all|on|off)|end)$/;

/** The history of one bit so far. Times are in the file's unit. */
class Bit {
  value = 0;
  since = 0;
  highTime = 0;
  toggles = 0;

  change(value: number, time: number): void {
    if (this.value === HIGH) this.highTime += time - this.since;
    // A change to or from an unknown value is a toggle half the time.
    if (this.value !== 0 && value !== this.value) this.toggles += value === UNKNOWN || this.value === UNKNOWN ? 0.5 : 1;
    this.value = value;
    this.since = time;
  }
}

export function readVcd(input: Input, design: Design, warn: Warn): void {
  const { signals, durationNs } = new VcdParser(input).parse();
  annotateActivities(signals, durationNs, input, design, warn);
}

class VcdParser extends Scanner {
  /** By identifier code, leftmost bit first. */
  private readonly bitsByCode = new Map<string, Bit[]>();
  private readonly named: { readonly path: string[]; readonly bit: Bit }[] = [];
  private readonly scopes: string[] = [];
  private unitNs: number | undefined;
  /** Where the last word starts. It ends at `position`. */
  private start = 0;

  parse(): { signals: Signal[]; durationNs: number } {
    const { bytes } = this;
    let [first, time] = [Number.NaN, 0];
    while (this.advance()) {
      const { start, position } = this;
      if (bytes[start] === DOLLAR) this.readSection(this.word);
      else if (bytes[start] === HASH) {
        const next = this.decimal(start + 1, position);
        if (next < time) throw this.error("Time runs backwards here.", start);
        time = next;
        if (Number.isNaN(first)) {
          first = time;
          for (const { bit } of this.named) bit.since = time;
        }
      } else this.readChange(time);
    }
    const duration = time - first;
    if (this.unitNs === undefined || !(duration > 0))
      throw this.error("A VCD file needs a $timescale, such as 1 ps, and at least two times.", this.position);
    for (const { bit } of this.named) bit.change(bit.value, time);
    const signals = this.named.map(({ path, bit }) => ({ path, toggles: bit.toggles, duty: bit.highTime / duration }));
    return { signals, durationNs: duration * this.unitNs };
  }

  private get word(): string {
    return this.text(this.start, this.position);
  }

  /** Moves on to the next word. False at the end of the file. */
  private advance(): boolean {
    const { bytes } = this;
    let at = this.position;
    while (bytes[at] <= SPACE) at++;
    this.start = at;
    while (bytes[at] > SPACE) at++;
    this.position = at;
    return at > this.start;
  }

  private readSection(keyword: string): void {
    if (DUMPS.test(keyword)) return;
    const { start } = this;
    const words: string[] = [];
    while (this.advance() && this.word !== "$end") words.push(this.word);
    if (this.word !== "$end") throw this.error(`This ${keyword} has no $end. Is the file cut short?`, start);
    if (keyword === "$timescale") this.unitNs = unitSize(words.join(""), "s", -9);
    else if (keyword === "$scope") this.scopes.push(unescaped(words[1] ?? ""));
    else if (keyword === "$upscope") this.scopes.pop();
    else if (keyword === "$var") this.declare(words, start);
  }

  private declare([type, size, code, name, ...range]: string[], start: number): void {
    const width = Number(size);
    if (name === undefined || !Number.isInteger(width) || width < 0 || width > MAX_BUS_BITS)
      throw this.error("A $var needs a type, a width, a code and a name.", start);
    const isLogic = !/^(real|realtime|event|parameter|string)$/.test(type);
    const bits = getOrCreate(this.bitsByCode, code, () => Array.from({ length: isLogic ? width : 0 }, () => new Bit()));
    const whole = unescaped(name) + range.join("");
    const [, bus = whole, left = width - 1, right = 0] = /^(.*)\[(-?\d+):(-?\d+)\]$/.exec(whole) ?? [];
    for (const [offset, bit] of bits.entries()) {
      const index = Number(left) + (Number(left) < Number(right) ? offset : -offset);
      this.named.push({ path: [...this.scopes, bus === whole && width === 1 ? whole : `${bus}[${index}]`], bit });
    }
  }

  private readChange(time: number): void {
    const { bytes, start, position } = this;
    const kind = String.fromCharCode(bytes[start]).toLowerCase();
    const isScalar = "01xz".includes(kind);
    if (!isScalar && !("brs".includes(kind) && this.advance()))
      throw this.unexpected("a value change", start, position);
    const code = isScalar ? this.text(start + 1, position) : this.word;
    const bits = this.bitsByCode.get(code);
    if (bits === undefined) throw this.error(`No $var has the code "${code}".`, start);
    if (!isScalar && kind !== "b") return;
    const [from, to] = isScalar ? [start, start + 1] : [start + 1, position];
    // A short value is extended on the left: with zeros, unless it starts with an unknown.
    const padding = levelOf(bytes[from]) === UNKNOWN ? UNKNOWN : LOW;
    for (let i = 0, at = to - bits.length; i < bits.length; i++, at++)
      bits[i].change(at < from ? padding : levelOf(bytes[at]), time);
  }
}

function levelOf(byte: number): number {
  return byte === LOW || byte === HIGH ? byte : UNKNOWN;
}

function unescaped(name: string): string {
  return name.replace(/^\\/, "");
}
