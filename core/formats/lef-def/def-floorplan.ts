import { suggest } from "../../base/spelling.ts";
import { type Box, type Row, TURNED } from "../../design/layout/floorplan.ts";
import { boxesOf, type DefWords } from "./def-words.ts";
import type { Technology } from "./lef-reader.ts";

const MAX_SITES_PER_ROW = 1 << 24;
const MAX_STACKED_ROWS = 1 << 16;

/** Reads what follows `ROW`. A vertical row becomes a stack of rows that are one site wide. */
export function readRow(words: DefWords, technology: Technology, dbuPerUm: number): Row[] {
  const { start } = words;
  const name = words.word();
  const site = words.word();
  const size = technology.sites.get(site);
  if (size === undefined)
    throw words.error(`No LEF file defines the site "${site}".${suggest(site, technology.sites.keys())}`, start);
  const xDbu = words.integer();
  const yDbu = words.integer();
  const orientation = words.orientation();
  const [widthDbu, heightDbu] = [size.widthUm, size.heightUm].map((um) => Math.round(um * dbuPerUm));
  let [siteCount, rowCount, stepXDbu, stepYDbu] = [1, 1, 0, 0];
  if (words.accept("DO")) {
    siteCount = words.integer();
    words.expect("BY");
    rowCount = words.integer();
    if (words.accept("STEP")) [stepXDbu, stepYDbu] = [words.integer(), words.integer()];
  }
  if (!words.sees(";") && !words.sees("+")) throw words.expected('the ";" that ends the row');
  words.skipStatement();
  const pitchDbu = (siteCount > 1 && stepXDbu) || widthDbu;
  if (pitchDbu <= 0 || heightDbu <= 0) throw words.error("The row's sites must have a positive size and step.", start);
  if (siteCount < 0 || siteCount > MAX_SITES_PER_ROW || rowCount < 0 || rowCount > MAX_STACKED_ROWS) {
    throw words.error(`A row can have from 0 to ${MAX_SITES_PER_ROW} sites across and ${MAX_STACKED_ROWS} up.`, start);
  }
  if (orientation & TURNED) {
    // Such rows usually hold pads, which we never place.
    if ([...technology.outlines.values()].some((outline) => outline.site === site && !outline.isMacro))
      words.note("The row % is turned by a quarter, so no cell is placed in it.", name, start);
    return [];
  }
  if (Math.abs(size.widthUm * dbuPerUm - widthDbu) + Math.abs(size.heightUm * dbuPerUm - heightDbu) > 1e-3)
    words.note("The site of the row % is not a whole number of this file's units, so sizes are rounded.", name, start);
  return Array.from({ length: rowCount }, (_, i) => ({
    site,
    xDbu,
    yDbu: yDbu + i * (stepYDbu || heightDbu),
    orientation,
    siteCount,
    pitchDbu,
    heightDbu,
  }));
}

/** Reads one item of BLOCKAGES, and gives the boxes in which it forbids placement. */
export function readBlockage(words: DefWords): Box[] {
  const { start } = words;
  let isHard = words.accept("PLACEMENT");
  const boxes: Box[] = [];
  while (!words.accept(";")) {
    if (words.accept("RECT") || words.accept("POLYGON")) {
      for (const box of boxesOf(words.points())) boxes.push(box);
    } else if (!words.accept("+")) words.skip('";"');
    else if (isHard && (words.sees("SOFT") || words.sees("PARTIAL"))) {
      const kind = words.keyword();
      // A density of zero leaves room for nothing.
      isHard = kind === "PARTIAL" && words.number() === 0;
      if (!isHard) words.note("This % blockage is not honoured: placement may fill it.", kind, start);
    } else if (words.accept("COMPONENT")) words.word();
  }
  return isHard ? boxes : [];
}
