/** Reads the `--from`, `--through` and `--to` of a report, whose names and patterns are those of an exception's. */
import { InputError } from "../../base/errors.ts";
import type { PathPoints, PathScope } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { EARLY, FALL, LATE, RISE } from "../../design/ids.ts";
import { Interpreter } from "../tcl/interpreter.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import { maskOf } from "./arguments.ts";
import { SdcContext } from "./context.ts";
import { endPoints, throughPoints } from "./exceptions.ts";
import { declareQueries } from "./queries.ts";

const BOTH_EDGES = maskOf([RISE, FALL]);

/** Each text is a list of names and patterns, or a query in brackets such as `[get_clocks clk]`. */
export interface PathQueryTexts {
  readonly from?: readonly string[];
  readonly through?: readonly string[];
  readonly to?: readonly string[];
}

/** The texts of `from`, and those of `to`, make one list. Each of `through` is a list, to be passed in that order. */
export function readPathQuery({ from = [], through = [], to = [] }: PathQueryTexts, design: Design): PathScope {
  const reader = new PointsReader(design);
  return {
    bounds: maskOf([LATE, EARLY]),
    endEdges: BOTH_EDGES,
    from: from.length === 0 ? undefined : reader.read("from", from),
    through: through.map((text) => reader.read("through", [text])),
    to: to.length === 0 ? undefined : reader.read("to", to),
  };
}

type Role = keyof PathQueryTexts;

class PointsReader {
  private readonly sdc: SdcContext;
  private warnings: string[] = [];

  constructor(design: Design) {
    const tcl = new Interpreter((name) => (args) => {
      // In an unbraced data[3] or data[*], Tcl takes the index for a command.
      if (args.length === 0 && /^[\d*?:]+$/.test(name)) return `[${name}]`;
      throw new TclError(`"${name}" is not a query, such as get_pins or all_inputs.`);
    });
    tcl.allow(Infinity);
    this.sdc = new SdcContext(design, tcl, (message) => this.warnings.push(message));
    this.sdc.objects.clocks.push(...design.constraints.clocks);
    declareQueries(this.sdc);
  }

  read(role: Role, texts: readonly string[]): PathPoints {
    try {
      const parts = texts.flatMap((text) => this.namesIn(role, text)).map((names) => this.pointsOf(role, names));
      return {
        edges: BOTH_EDGES,
        pins: new Set(parts.flatMap(({ pins }) => [...pins])),
        clocks: new Set(parts.flatMap(({ clocks }) => [...clocks])),
      };
    } catch (error) {
      const reason = error instanceof InputError ? error.reason : error instanceof TclError ? error.message : undefined;
      throw reason === undefined ? error : new InputError(reason, { file: `--${role}` });
    }
  }

  /** The parts of a text, each of which must match something. */
  private namesIn(role: Role, text: string): string[] {
    const query = /^\s*\[(.*)\]\s*$/s.exec(text)?.[1];
    this.warnings = [];
    const names =
      query === undefined ? splitList(text) : [this.sdc.tcl.source({ name: role, bytes: Buffer.from(query) })];
    if (this.warnings.length > 0) throw new InputError(this.warnings[0]);
    if (names.join("") === "") throw new InputError(`"${text}" names nothing.`);
    return names;
  }

  /** A pattern may also match pins at which no path starts or ends, as long as it matches one where some path does. */
  private pointsOf(role: Role, names: string): Omit<PathPoints, "edges"> {
    this.warnings = [];
    const points = role === "through" ? throughPoints(this.sdc, names) : this.endsOf(role, names);
    if (points.pins.size + points.clocks.size > 0) return points;
    const verb = { from: "starts at", through: "passes", to: "ends at" }[role];
    const what = names.startsWith("@") ? "what the query finds" : `"${names}"`;
    const isFound = this.sdc.objects.resolve(names, ["clock", "port", "pin", "cell"], true).length > 0;
    throw new InputError(
      isFound ? `No path ${verb} ${what}.${role === "through" ? "" : " Try --through."}` : this.warnings[0],
    );
  }

  /** A pin inside the logic counts too if a path delay starts or ends paths there. */
  private endsOf(role: "from" | "to", names: string): Omit<PathPoints, "edges"> {
    const { sdc } = this;
    const { pins, clocks } = endPoints(sdc, names, role, false);
    const delays = sdc.constraints.exceptions.filter(({ kind }) => kind === "delay");
    const inner = [...endPoints(sdc, names, role, true).pins].filter((pin) =>
      delays.some((delay) => delay[role]?.pins.has(pin)),
    );
    return { pins: new Set([...pins, ...inner]), clocks };
  }
}
