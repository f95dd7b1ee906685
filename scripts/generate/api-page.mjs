// Checks that the manual's page on the API, which is written by hand, has a row for everything that it must describe.
import { readFileSync } from "node:fs";
import ts from "typescript";

/** The first tier is what these export by name. The entry's `export *` adds only the deprecated names to that. */
const FIRST_TIER = ["core/index.ts", "entry/index.ts"];

function exportsOf(path) {
  const { statements } = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  return statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) return statement.exportClause?.elements.map(({ name }) => name.text) ?? [];
    if (!statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)) return [];
    return (statement.declarationList?.declarations ?? [statement]).map(({ name }) => name.text);
  });
}

/** The first tier's exports and the package's sub-paths that no table of `page` has in its first column. */
export function missingFrom(page) {
  const firstCells = readFileSync(page, "utf8").match(/^\|[^|]*/gm) ?? [];
  const subPaths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports)
    .filter((path) => path !== ".")
    .map((path) => path.replace(".", "tauten"));
  return [...FIRST_TIER.flatMap(exportsOf), ...subPaths].filter(
    (name) => !firstCells.some((cell) => cell.includes(`\`${name}\``)),
  );
}
