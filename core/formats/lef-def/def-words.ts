import { type Box, ORIENTATIONS, type Spot } from "../../design/layout/floorplan.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import type { Input } from "../input.ts";
import { unescapeName, Words } from "../words.ts";

/** Leaves room to add a width to a coordinate in 32 bits. */
const MAX_COORDINATE_DBU = 2 ** 30;

export type Point = readonly [xDbu: number, yDbu: number];

/** The pieces of which DEF statements are made. */
export class DefWords extends Words {
  private busCharacters = "[]";

  constructor(input: Input) {
    super(input, "hash");
  }

  readBusCharacters(): void {
    const quoted = this.word();
    if (quoted.length !== 4)
      throw this.unexpected('two characters, such as "[]"', this.previousEnd - quoted.length, this.previousEnd);
    this.busCharacters = quoted.slice(1, 3);
  }

  /** A name with its escapes, and square brackets around a bus index. */
  escapedName(): string {
    const name = this.word();
    const [open, close] = this.busCharacters;
    if (open === "[" || !name.endsWith(close) || name.endsWith(`\\${close}`)) return name;
    const at = name.lastIndexOf(open);
    return at < 0 ? name : `${name.slice(0, at)}[${name.slice(at + 1, -1)}]`;
  }

  name(): string {
    return unescapeName(this.escapedName());
  }

  integer(): number {
    const { start } = this;
    const value = Math.round(this.number());
    if (Math.abs(value) > MAX_COORDINATE_DBU)
      throw this.error(`${value} is beyond the limit of ±${MAX_COORDINATE_DBU}.`, start);
    return value;
  }

  /** `( x y )`, where `*` repeats a coordinate of `previous`. */
  point(previous?: Point): Point {
    this.expect("(");
    const xDbu = previous !== undefined && this.accept("*") ? previous[0] : this.integer();
    const yDbu = previous !== undefined && this.accept("*") ? previous[1] : this.integer();
    this.expect(")");
    return [xDbu, yDbu];
  }

  /** Two corners of a rectangle, or all those of a polygon. */
  points(): Point[] {
    const points = [this.point()];
    do points.push(this.point(points.at(-1)));
    while (this.sees("("));
    return points;
  }

  orientation(): number {
    for (let orientation = 0; orientation < ORIENTATIONS.length; orientation++) {
      if (this.accept(ORIENTATIONS[orientation])) return orientation;
    }
    throw this.expected(`an orientation (${ORIENTATIONS.join(", ")})`);
  }

  spot(): Spot {
    const [xDbu, yDbu] = this.point();
    return { xDbu, yDbu, orientation: this.orientation() };
  }

  /** Passes over what is left of the present `+ OPTION`, and gives the next one's keyword, or undefined after `;`. */
  nextOption(): string | undefined {
    for (;;) {
      if (this.accept("+")) return this.word("a keyword");
      if (this.accept(";")) return undefined;
      if (this.sees("-")) throw this.expected('the ";" that ends the statement before');
      this.skip('";"');
    }
  }

  /** Reads `count ; - item ; … END section`. `readItem` gets the offset of its dash, and reads past its semicolon. */
  section(name: string, readItem: (start: number) => void): { declared: number; found: number } {
    const declared = this.integer();
    this.expect(";");
    let found = 0;
    for (; !this.accept("END"); found++) {
      const { start } = this;
      if (!this.accept("-")) throw this.expected(`"-" or "END ${name}"`);
      readItem(start);
    }
    this.expect(name);
    return { declared, found };
  }
}

export function escapeName(name: string): string {
  return name.replace(/[\\[\]#;*"()]/g, "\\$&");
}

export function portName({ name, bus }: Port): string {
  return bus === undefined ? escapeName(name) : `${escapeName(bus.name)}[${bus.bit}]`;
}

export function boxAround(points: readonly Point[]): Box {
  const extreme = (axis: number, pick: (a: number, b: number) => number): number =>
    points.reduce((best, point) => pick(best, point[axis]), points[0][axis]);
  return {
    leftDbu: extreme(0, Math.min),
    bottomDbu: extreme(1, Math.min),
    rightDbu: extreme(0, Math.max),
    topDbu: extreme(1, Math.max),
  };
}

/** Cuts a rectangle or a rectilinear polygon into boxes, one horizontal band at a time. */
export function boxesOf(points: readonly Point[]): Box[] {
  if (points.length === 2) return [boxAround(points)];
  const levels = [...new Set(points.map((point) => point[1]))].sort((a, b) => a - b);
  return levels.slice(1).flatMap((topDbu, band) => {
    const bottomDbu = levels[band];
    const crossings = points
      .filter((point, i) => point[1] >= topDbu !== points[(i + 1) % points.length][1] >= topDbu)
      .map((point) => point[0])
      .sort((a, b) => a - b);
    return crossings.flatMap((leftDbu, i) =>
      i % 2 === 0 ? { leftDbu, bottomDbu, rightDbu: crossings[i + 1], topDbu } : [],
    );
  });
}
