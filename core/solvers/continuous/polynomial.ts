/** A sum of terms, each a coefficient times some positive variables. A variable that is listed twice is squared. */
export type Polynomial = readonly { readonly coefficient: number; readonly variables: readonly number[] }[];

export function constant(coefficient: number): Polynomial {
  return [{ coefficient, variables: [] }];
}

export function sum(...parts: Polynomial[]): Polynomial {
  const like = new Map<string, Polynomial[number]>();
  for (const { coefficient, variables } of parts.flat()) {
    const key = variables.toSorted().join();
    like.set(key, { coefficient: coefficient + (like.get(key)?.coefficient ?? 0), variables });
  }
  return [...like.values()].filter(({ coefficient }) => coefficient !== 0);
}

export function product(first: Polynomial | number, second: Polynomial): Polynomial {
  return sum(
    (typeof first === "number" ? constant(first) : first).flatMap((a) =>
      second.map((b) => ({ coefficient: a.coefficient * b.coefficient, variables: [...a.variables, ...b.variables] })),
    ),
  );
}

/** The ways to build one. */
export const Polynomial = { constant, sum, product } as const;
