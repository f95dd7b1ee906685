import type { Design } from "../../design/design.ts";
import { type Box, ORIENTATIONS, type Spot } from "../../design/layout/floorplan.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import { Findings } from "../findings.ts";
import type { Input } from "../input.ts";
import { unescapeName, Words, withSquareBrackets } from "../words.ts";

/** Leaves room to add a width to a coordinate in 32 bits. */
const MAX_COORDINATE_DBU = 2 ** 30;

export type Point = readonly [xDbu: number, yDbu: number];

/** The pieces of which DEF statements are made. */
export class DefWords extends Words {
  busCharacters = "[]";
  divider = "/";
  readonly findings = new Findings();

  constructor(input: Input) {
    super(input, "hash");
  }

  note(message: string, name: string, offset: number): void {
    this.findings.note(message, name, { source: this, offset });
  }

  /** A name with its escapes, and square brackets around a bus index. */
  escapedName(): string {
    return withSquareBrackets(this.word(), this.busCharacters);
  }

  name(): string {
    return unescapeName(this.escapedName());
  }

  /** The name that a statement starts with. */
  nameOf(statement: { readonly start: number }): string {
    this.seek(statement.start + 1);
    return this.name();
  }

  /** An instance's name: as it is written, unless the design knows it only with slashes for the file's dividers. */
  instanceName(design: Design): string {
    const escaped = this.escapedName();
    const name = unescapeName(escaped);
    if (this.divider === "/" || design.findInstance(name) !== undefined) return name;
    const path = escaped.replace(/\\?./g, (text) => text[1] ?? (text === this.divider ? "/" : text));
    return design.findInstance(path) === undefined ? name : path;
  }

  /** Takes the `PIN` of `( PIN name )`. An instance may be called `pin`, and then keeps that spelling for itself. */
  acceptPin(design: Design): boolean {
    if (!this.sees("PIN")) return false;
    const written = this.text(this.start, this.position);
    return (written === "PIN" || design.findInstance(written) === undefined) && this.accept("PIN");
  }

  /** After `USE`: the logic value of a supply, or undefined for any other use. */
  supplyValue(): boolean | undefined {
    return this.sees("POWER") || (this.sees("GROUND") ? false : undefined);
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
      if (this.accept("+")) return this.keyword();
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

/** Where a point of a shape lies once the shape is given an orientation about its origin. */
export function oriented([x, y]: Point, orientation: number): Point {
  const images = {
    N: [x, y],
    W: [-y, x],
    S: [-x, -y],
    E: [y, -x],
    FN: [-x, y],
    FW: [y, x],
    FS: [x, -y],
    FE: [-y, -x],
  } as const;
  return images[ORIENTATIONS[orientation]];
}

export function escapeName(name: string): string {
  return name.replace(/[\\[\]#;*"()]/g, "\\$&");
}

export function portName({ name, bus }: Port, [open, close]: string): string {
  return bus === undefined ? escapeName(name) : `${escapeName(bus.name)}${open}${bus.bit}${close}`;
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
