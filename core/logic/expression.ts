/** A Boolean expression, in the syntax of Liberty's `function` and `when`. */
export type Expression =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "and" | "or" | "xor"; readonly operands: readonly Expression[] };

const MAX_NESTING = 200;

/**
 * From tightest to loosest: `!a` and `a'`; `a ^ b`; `a & b`, `a * b` and `a b`; `a | b` and `a + b`.
 * Throws a `SyntaxError` that says what is wrong.
 */
export function parseExpression(text: string): Expression {
  const tokens = text.match(/[\w.[\]:$]+|&&|\|\||[^\s\\"]/g) ?? [];
  let next = 0;

  const take = (...wanted: string[]): boolean => wanted.includes(tokens[next]) && ++next > 0;
  const startsOperand = (): boolean => /^[\w(!~]/.test(tokens[next] ?? "");

  function chain(kind: "and" | "or" | "xor", operand: () => Expression, continues: () => boolean): Expression {
    const operands = [operand()];
    while (continues()) operands.push(operand());
    return operands.length === 1 ? operands[0] : { kind, operands };
  }

  function sum(depth: number): Expression {
    const parity = (): Expression =>
      chain(
        "xor",
        () => factor(depth),
        () => take("^"),
      );
    const product = (): Expression => chain("and", parity, () => take("&", "&&", "*") || startsOperand());
    return chain("or", product, () => take("|", "||", "+"));
  }

  function factor(depth: number): Expression {
    if (depth > MAX_NESTING) throw new SyntaxError(`it nests more than ${MAX_NESTING} deep`);
    if (take("!", "~")) return { kind: "not", operand: factor(depth + 1) };
    const operand = primary(depth);
    let inverted = false;
    while (take("'")) inverted = !inverted;
    return inverted ? { kind: "not", operand } : operand;
  }

  function primary(depth: number): Expression {
    if (!startsOperand()) throw new SyntaxError(`a name is missing before ${tokens[next] ?? "its end"}`);
    const token = tokens[next++];
    if (token === "0" || token === "1") return { kind: "constant", value: token === "1" };
    if (token !== "(") return { kind: "name", name: token };
    const inner = sum(depth + 1);
    if (!take(")")) throw new SyntaxError("a bracket is not closed");
    return inner;
  }

  const expression = sum(0);
  if (next < tokens.length) throw new SyntaxError(`"${tokens[next]}" is out of place`);
  return expression;
}

/** A function's value at a minterm. */
export type Evaluator = (minterm: number) => boolean;

/** Turns an expression into a function of a minterm. Undefined if `resolve` does not know one of its names. */
export function compile(
  expression: Expression,
  resolve: (name: string) => Evaluator | undefined,
): Evaluator | undefined {
  if (expression.kind === "name") return resolve(expression.name);
  if (expression.kind === "constant") return () => expression.value;
  if (expression.kind === "not") {
    const operand = compile(expression.operand, resolve);
    return operand && ((minterm) => !operand(minterm));
  }
  const operands = expression.operands.map((operand) => compile(operand, resolve));
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  if (expression.kind === "and") return (minterm) => operands.every((operand) => operand(minterm));
  if (expression.kind === "or") return (minterm) => operands.some((operand) => operand(minterm));
  return (minterm) => operands.reduce((parity, operand) => parity !== operand(minterm), false);
}
