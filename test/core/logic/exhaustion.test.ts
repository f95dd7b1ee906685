import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { Aig } from "../../../core/logic/aig.ts";
import { differenceIn, narrowConeOf } from "../../../core/logic/exhaustive-simulation.ts";
import { firstFailure } from "../../../core/logic/sweeping.ts";

const inputsOf = (aig, count) => Array.from({ length: count }, () => aig.addInput());
const difference = (aig, a, b) => differenceIn(aig, narrowConeOf(aig, a, b), a, b);

/** An array multiplier, whose structure depends on the order of its operands. */
function product(aig, xs, ys) {
  const sum = Array(xs.length + ys.length).fill(Aig.FALSE);
  for (const [row, y] of ys.entries()) {
    let carry = Aig.FALSE;
    for (const [column, x] of xs.entries()) {
      const [old, term] = [sum[row + column], aig.and(x, y)];
      sum[row + column] = aig.xor(aig.xor(old, term), carry);
      carry = aig.mux(aig.xor(old, term), carry, term);
    }
    sum[row + xs.length] = carry;
  }
  return sum;
}

test.each([1, 2, 5, 6, 7, 11, 12, 17, 22])("the one pattern of %i inputs that matters is found", (count) => {
  const random = new Random(count);
  for (let round = 0; round < 8; round++) {
    const aig = new Aig();
    const inputs = inputsOf(aig, count);
    const values = inputs.map(() => (round < 2 ? round === 0 : random.pick([false, true])));
    const minterm = aig.all(inputs.map((input, at) => input ^ Number(!values[at])));
    const expected = new Map(inputs.map((input, at) => [input >> 1, values[at]]));
    expect(difference(aig, minterm, Aig.FALSE)).toEqual(expected);
    expect(difference(aig, Aig.TRUE, minterm ^ 1)).toEqual(expected);
  }
});

test("too many inputs are declined", () => {
  const aig = new Aig();
  expect(narrowConeOf(aig, aig.all(inputsOf(aig, 23)), Aig.FALSE)).toBeUndefined();
});

test("multiplication commutes with next to no conflicts, and one wrong product is found", () => {
  const aig = new Aig();
  const [xs, ys] = [inputsOf(aig, 8), inputsOf(aig, 8)];
  const turned = product(aig, ys, xs);
  const claims = product(aig, xs, ys).map((left, bit) => ({ left, right: turned[bit] }));
  expect(firstFailure(aig, claims, 10)).toBeUndefined();

  const values = [...xs, ...ys].map((input, at) => [input >> 1, at % 3 === 0]);
  const rare = aig.all(values.map(([node, value]) => 2 * node + Number(!value)));
  claims[9].right = aig.xor(claims[9].right, rare);
  expect(firstFailure(aig, claims, 10)).toEqual({ claim: claims[9], values: new Map(values) });
});
