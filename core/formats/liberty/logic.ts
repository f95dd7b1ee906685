import { getOrCreate } from "../../base/arrays.ts";
import { type Condition, HIDDEN } from "../../design/library/condition.ts";
import { compile, type Evaluator, type Expression, parseExpression } from "../../logic/expression.ts";
import { TruthTable } from "../../logic/truth-table.ts";

/** Stands for a condition that is too wide to tabulate. No constants decide it. */
const UNDECIDED: Condition = { pins: [HIDDEN], table: TruthTable.of(1, (minterm) => minterm === 1) };

/**
 * Gives meaning to the Boolean expressions of a cell. It holds nothing of the file, so it can outlive the reading, and
 * serve all cells with the same pins and functions. Its methods throw a `SyntaxError` for a malformed expression.
 */
export class CellLogic {
  private readonly indices: ReadonlyMap<string, number>;
  private readonly expressions = new Map<string, Expression>();
  private readonly names = new Map<string, readonly string[]>();
  private readonly tables = new Map<string, TruthTable | undefined>();
  private readonly conditions = new Map<string, Condition>();

  /** `stateNames` are what a cell with one register calls its state and that state's complement. */
  constructor(
    pinNames: readonly string[],
    private readonly inputCount: number,
    private readonly functions: readonly (string | undefined)[],
    private readonly stateNames: readonly string[],
  ) {
    this.indices = new Map(pinNames.map((name, index) => [name, index]));
  }

  namesIn(text: string): readonly string[] {
    return getOrCreate(this.names, text, () => [...new Set(namesOf(this.parse(text)))].sort());
  }

  /** Over the inputs and the state. Undefined if the expression is too wide, or speaks of anything else. */
  truthTable(text: string): TruthTable | undefined {
    if (!this.tables.has(text)) {
      const variableCount = this.inputCount + (this.stateNames.length > 0 ? 1 : 0);
      const evaluator = this.evaluator(text, true);
      const fits = variableCount <= TruthTable.MAX_VARIABLES;
      this.tables.set(text, evaluator && fits ? TruthTable.of(variableCount, evaluator) : undefined);
    }
    return this.tables.get(text);
  }

  /** In a gate, an output stands for its function. In any other cell it is a variable, as is a state that it shows. */
  condition(text: string): Condition {
    return getOrCreate(this.conditions, text, () => {
      const ofInputs = this.stateNames.length === 0 ? this.truthTable(text) : undefined;
      if (ofInputs !== undefined) return { pins: [...Array(this.inputCount).keys()], table: ofInputs };
      const names = this.namesIn(text);
      if (names.length > TruthTable.MAX_VARIABLES) return UNDECIDED;
      const evaluator = compile(this.parse(text), (name) => variable(names.indexOf(name), true));
      return {
        pins: names.map((name) => this.indices.get(name) ?? this.functions.indexOf(name)),
        table: TruthTable.of(names.length, evaluator as Evaluator),
      };
    });
  }

  private parse(text: string): Expression {
    return getOrCreate(this.expressions, text, () => parseExpression(text));
  }

  private evaluator(text: string, mayNameOutputs: boolean): Evaluator | undefined {
    return compile(this.parse(text), (name) => {
      const index = this.indices.get(name) ?? HIDDEN;
      if (index >= 0 && index < this.inputCount) return variable(index, true);
      if (this.stateNames.includes(name)) return variable(this.inputCount, name === this.stateNames[0]);
      const output = mayNameOutputs ? this.functions[index] : undefined;
      return output === undefined ? undefined : this.evaluator(output, false);
    });
  }
}

function variable(index: number, level: boolean): Evaluator {
  return (minterm) => (((minterm >> index) & 1) === 1) === level;
}

function namesOf(expression: Expression): string[] {
  if (expression.kind === "name") return [expression.name];
  if (expression.kind === "constant") return [];
  return expression.kind === "not" ? namesOf(expression.operand) : expression.operands.flatMap(namesOf);
}
