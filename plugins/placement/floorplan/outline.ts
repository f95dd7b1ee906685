import { type Design, InputError } from "tauten";
import { type Box, boxAroundRows, MIRROR_Y, type Row } from "tauten/design";
import { overlaps } from "../../kit/geometry.ts";

export interface Site {
  readonly name: string;
  readonly widthDbu: number;
  readonly heightDbu: number;
}

/** Beyond this, coordinates would not fit a DEF. */
const MOST_DBU = 2 ** 30;
const MOST_SITES = 2 ** 28;

/** The site that most of the cells stand on. For cells that name none, it is the narrowest of their height. */
export function commonSite(design: Design, dbuPerUm: number): Site {
  const sites = [...(design.process?.sites ?? [])]
    .filter(([, size]) => size.widthUm > 0 && size.heightUm > 0)
    .map(([name, { widthUm, heightUm }]) => ({
      name,
      widthDbu: Math.round(widthUm * dbuPerUm),
      heightDbu: Math.round(heightUm * dbuPerUm),
      users: design.total((cell) =>
        Number(!cell.isMacro && cell.heightUm === heightUm && [name, ""].includes(cell.site)),
      ),
    }))
    .sort((a, b) => b.users - a.users || a.widthDbu - b.widthDbu);
  if (sites.length > 0 && (sites[0].users > 0 || design.total((cell) => Number(!cell.isMacro)) === 0)) return sites[0];
  throw new InputError("No LEF file defines a SITE for the design's cells. Add the technology's LEF under lef.");
}

export function grown({ leftDbu, bottomDbu, rightDbu, topDbu }: Box, xDbu: number, yDbu: number): Box {
  return { leftDbu: leftDbu - xDbu, bottomDbu: bottomDbu - yDbu, rightDbu: rightDbu + xDbu, topDbu: topDbu + yDbu };
}

/** As many rows as the box holds, every other one upside down so that neighbours share a supply rail. */
export function rowsIn({ leftDbu, bottomDbu, rightDbu, topDbu }: Box, { name, widthDbu, heightDbu }: Site): Row[] {
  const siteCount = Math.floor((rightDbu - leftDbu) / widthDbu);
  const rowCount = Math.floor((topDbu - bottomDbu) / heightDbu);
  if (siteCount < 1 || rowCount < 1) throw new InputError("The design does not fit: its die has no room for a row.");
  if (siteCount * rowCount > MOST_SITES || Math.max(rightDbu, topDbu) > MOST_DBU)
    throw new InputError(
      `A core of ${rowCount} rows of ${siteCount} sites is too large. Check the options of floorplan.`,
    );
  return Array.from({ length: rowCount }, (_, row) => ({
    site: name,
    xDbu: leftDbu,
    yDbu: bottomDbu + row * heightDbu,
    orientation: row % 2 === 0 ? 0 : MIRROR_Y,
    siteCount,
    pitchDbu: widthDbu,
    heightDbu,
  }));
}

/** The rows without the sites that a box touches. */
export function cutRows(rows: readonly Row[], box: Box): Row[] {
  return rows.flatMap((row) => {
    if (!overlaps(boxAroundRows([row]), box)) return row;
    const before = Math.floor((box.leftDbu - row.xDbu) / row.pitchDbu);
    const after = Math.ceil((box.rightDbu - row.xDbu) / row.pitchDbu);
    return [
      { ...row, siteCount: before },
      { ...row, xDbu: row.xDbu + after * row.pitchDbu, siteCount: row.siteCount - after },
    ].filter(({ siteCount }) => siteCount > 0);
  });
}
