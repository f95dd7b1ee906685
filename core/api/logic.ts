/** "tauten/logic": truth tables, symmetries and and-inverter graphs. */
export { Aig, type AigLiteral } from "../logic/aig.ts";
export type { Cover } from "../logic/cover.ts";
export { type Exchange, groupExchanges, symmetryClasses } from "../logic/symmetry.ts";
export type { Cube, TruthTable } from "../logic/truth-table.ts";
