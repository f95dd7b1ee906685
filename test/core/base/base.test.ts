import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesGlob } from "../../../core/base/glob.ts";
import { suggest } from "../../../core/base/spelling.ts";

test("a glob matches what the equivalent regular expression does", () => {
  const words = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(words("ab[*?"), words("ab["), (pattern, name) => {
      const expression = new RegExp(`^${pattern.replaceAll("[", "\\[").replaceAll("?", ".").replaceAll("*", ".*")}$`);
      expect(matchesGlob(pattern, name)).toBe(expression.test(name));
    }),
    { numRuns: 2000 },
  );
});

test("a suggestion is the nearest spelling, or else a short list", () => {
  expect(suggest("sizng", ["buffering", "sizing"])).toBe(' Did you mean "sizing"?');
  expect(suggest("x", ["buffering", "sizing"])).toBe(" The choices are: buffering, sizing.");
});
