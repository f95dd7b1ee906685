import { InputError } from "../../base/errors.ts";
import type { CellDefinition, Thresholds } from "../../design/library/cell.ts";
import type { LibrarySource, LibraryTraits, OperatingConditions } from "../../design/library/library.ts";
import { readCell } from "./cell.ts";
import { Header } from "./header.ts";
import { Scaling } from "./scaling.ts";
import type { SmallPrint } from "./small-print.ts";
import { parseLiberty, type Read, type Statement } from "./syntax.ts";

/** One `library` group, with every number in our units. Its cells have no outlines yet. */
export interface LibertyLibrary {
  readonly traits: LibraryTraits;
  readonly cells: readonly CellDefinition[];
  readonly source: LibrarySource;
  /** For each of `cells`. */
  readonly smallPrints: readonly SmallPrint[];
  readonly operatingConditions: readonly OperatingConditions[];
  /** Reads it again under other conditions. Undefined if it has no figures that they scale. */
  readonly under: ((conditions: OperatingConditions | undefined) => LibertyLibrary) | undefined;
}

/** Reads libraries under their default operating conditions. Slews are converted to the first one's thresholds. */
export function readLiberty(paths: readonly string[], read: Read): LibertyLibrary[] {
  const libraries: LibertyLibrary[] = [];
  for (const path of paths) {
    const statements = parseLiberty(path, read);
    const stray = statements.find((statement) => statement.name !== "library");
    if (stray !== undefined)
      throw stray.error(`"${stray.name}" stands outside the library group. Is there a "}" too many?`);
    if (statements.length === 0) throw new InputError("It has no library group.", { file: path, line: 1 });
    for (const library of statements) libraries.push(readLibrary(library, libraries[0]?.traits.thresholds));
  }
  return libraries;
}

function readLibrary(library: Statement, first?: Thresholds, conditions?: OperatingConditions): LibertyLibrary {
  const header = new Header(library, first, conditions);
  const scaledCells = new Map(
    library
      .all("scaled_cell")
      .filter(({ words }) => words[1] === header.conditions?.name)
      .map((cell) => [cell.words[0], cell]),
  );
  const cells = library.all("cell").map((cell) => readCell(cell, scaledCells.get(cell.text), header));
  return {
    traits: header.traits,
    source: sourceOf(library),
    cells: cells.map(([definition]) => definition),
    smallPrints: cells.map(([, smallPrint]) => smallPrint),
    operatingConditions: header.operatingConditions,
    // This holds on to the whole file, so most libraries do without.
    under: Scaling.matters(library) ? (other) => readLibrary(library, first, other) : undefined,
  };
}

function sourceOf(library: Statement): LibrarySource {
  const markOf = (cell: Statement): "memory" | "clock gate" | "other" =>
    cell.find("memory") ? "memory" : cell.find("clock_gating_integrated_cell") ? "clock gate" : "other";
  const cells = new Map(library.all("cell").map((cell) => [cell.text, markOf(cell)]));
  return { name: library.text, file: library.source.input.name, cells };
}
