/** Ways to write a function with ANDs and XORs of any width, before arrival times decide how to pair their terms. */
import { getOrCreate } from "tauten/base";
import type { Cover } from "tauten/logic";

/** A variable's literal, as twice its number plus one for its complement, or a gate. An AND of nothing is true. */
export type Form =
  number | { readonly op: "and" | "xor"; readonly terms: readonly Form[]; readonly isInverted: boolean };

/** Literals, in ascending order. */
export type Cube = readonly number[];

export function not(form: Form): Form {
  return typeof form === "number" ? form ^ 1 : { ...form, isInverted: !form.isInverted };
}

export function and(terms: readonly Form[]): Form {
  const flat = terms.flatMap((term) =>
    typeof term !== "number" && term.op === "and" && !term.isInverted ? term.terms : term,
  );
  return flat.length === 1 ? flat[0] : { op: "and", terms: flat, isInverted: false };
}

export function or(terms: readonly Form[]): Form {
  return not(and(terms.map(not)));
}

export function xor(literal: number, rest: Form): Form {
  if (typeof rest !== "number" && rest.op === "xor") return { ...rest, terms: [literal, ...rest.terms] };
  return { op: "xor", terms: [literal, rest], isInverted: false };
}

export function literalCountOf(form: Form): number {
  return typeof form === "number" ? 1 : form.terms.reduce((sum: number, term) => sum + literalCountOf(term), 0);
}

export function smallest(forms: readonly Form[]): Form {
  return forms.reduce((best, form) => (literalCountOf(form) < literalCountOf(best) ? form : best));
}

export function formOfCover({ cubes, value }: Cover): Form {
  const literalsOf = (cube: string): Cube =>
    [...cube].flatMap((sign, input) => (sign === "-" ? [] : 2 * input + Number(sign === "0")));
  const sum = factor([...new Set(cubes)].map(literalsOf));
  return value ? sum : not(sum);
}

/** Factors a sum of products algebraically. Each divisor is the quotient of the commonest literal, made cube-free. */
export function factor(cubes: readonly Cube[]): Form {
  if (cubes.some((cube) => cube.length === 0)) return and([]);
  const terms: Form[] = [];
  let rest = cubes;
  for (let literal = commonestIn(rest); literal !== undefined; literal = commonestIn(rest)) {
    const having = rest.filter((cube) => cube.includes(literal));
    const common = having[0].filter((other) => having.every((cube) => cube.includes(other)));
    const divisor = having.map((cube) => without(cube, common));
    const [quotient, remainder] = divide(rest, divisor);
    terms.push(and([factor(quotient), factor(divisor)]));
    rest = remainder;
  }
  return or([...terms, ...rest.map(and)]);
}

/** The literal that most cubes have, if two or more do. */
function commonestIn(cubes: readonly Cube[]): number | undefined {
  const counts: number[] = [];
  let commonest: number | undefined;
  for (const literal of cubes.flat()) {
    counts[literal] = (counts[literal] ?? 0) + 1;
    if (counts[literal] > (commonest === undefined ? 1 : counts[commonest])) commonest = literal;
  }
  return commonest;
}

function without(cube: Cube, literals: Cube): Cube {
  return cube.filter((literal) => !literals.includes(literal));
}

/** Weak division. */
function divide(cubes: readonly Cube[], divisor: readonly Cube[]): [quotient: Cube[], remainder: Cube[]] {
  const multiples = new Map<string, { factor: Cube; products: Cube[] }>();
  for (const term of divisor) {
    for (const cube of cubes) {
      if (!term.every((literal) => cube.includes(literal))) continue;
      const rest = without(cube, term);
      getOrCreate(multiples, rest.join(), () => ({ factor: rest, products: [] })).products.push(cube);
    }
  }
  const whole = [...multiples.values()].filter(({ products }) => products.length === divisor.length);
  const used = new Set(whole.flatMap(({ products }) => products));
  return [whole.map((multiple) => multiple.factor), cubes.filter((cube) => !used.has(cube))];
}
