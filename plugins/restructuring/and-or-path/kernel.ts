/** Section II: a fast circuit of two-input gates, each of delay 1, for t₀ ∧ (t₁ ∨ (t₂ ∧ …)). */
import { huffmanTree } from "../../kit/huffman.ts";

/** An input by its position, or a gate. Only the time of the whole counts from the same origin as the arrivals. */
export type Circuit =
  | { readonly input: number; readonly time: number; readonly size: 0 }
  | { readonly isAnd: boolean; readonly fanins: readonly Circuit[]; readonly time: number; readonly size: number };

/** A circuit whose output gate still has any number of fanins. */
interface Undetermined {
  readonly isAnd: boolean;
  /** Its own fanins, and circuits of its type whose fanins it takes over. */
  readonly parts: readonly (Circuit | Undetermined)[];
  /** Σ 2^time over the fanins. */
  readonly weight: number;
  /** The two-input gates that it will have. */
  readonly size: number;
  fixed?: Circuit;
}

/** The circuits of a table entry, by the type of their output: OR, then AND. None is both lighter and smaller than another. */
type Entry = [Undetermined[], Undetermined[]];

/** Each type keeps its lightest circuit and a few smaller ones. */
const MAX_KEPT = 3;
/** Times are counted from this far before the latest, so that their powers neither overflow nor vanish. */
const TIME_RANGE = 40;

/** Huffman's rule, which gives the least delay for real times too. */
function fix(circuit: Undetermined): Circuit {
  if (circuit.fixed !== undefined) return circuit.fixed;
  const faninsOf = (part: Circuit | Undetermined): Circuit[] =>
    "parts" in part ? part.parts.flatMap(faninsOf) : [part];
  const join = (later: Circuit, earlier: Circuit): Circuit => ({
    isAnd: circuit.isAnd,
    fanins: [later, earlier],
    time: later.time + 1,
    size: later.size + earlier.size + 1,
  });
  circuit.fixed = huffmanTree(faninsOf(circuit), (a, b) => b.time - a.time, join) as Circuit;
  return circuit.fixed;
}

/** Algorithm 1, for one operand: one of the same type gives up its fanins, and any other is fixed. */
function operandsOf(entry: Entry, isAnd: boolean): Undetermined[] {
  const fixed = entry[Number(!isAnd)]
    .map(fix)
    .map((part) => ({ isAnd, parts: [part], weight: 2 ** part.time, size: part.size }));
  return prune([...entry[Number(isAnd)], ...fixed]);
}

function prune(circuits: Undetermined[]): Undetermined[] {
  const kept: Undetermined[] = [];
  for (const circuit of circuits.sort((a, b) => a.weight - b.weight || a.size - b.size))
    if (kept.length < MAX_KEPT && circuit.size < (kept.at(-1)?.size ?? Infinity)) kept.push(circuit);
  return kept;
}

/**
 * Algorithm 2. The path starts with an AND if `isAnd`. An entry φ(i, j, k) is tᵢ ∧ tᵢ₊₂ ∧ … ∧ tⱼ₋₂ ∧ g(tⱼ … tₖ), or its dual
 * where i is an input of the other parity. So one table serves for both, and no circuit need be dualised.
 */
export function optimizePath(times: readonly number[], isAnd = true): Circuit {
  const origin = Math.max(Math.min(...times), Math.max(...times) - TIME_RANGE);
  const inputs = times.map((time, input): Circuit => ({ input, time: Math.max(time - origin, 0), size: 0 }));
  const count = times.length;
  /** By entry: its circuits as operands of an OR, and of an AND. */
  const operands = new Map<number, Entry>();

  function solve(i: number, j: number, k: number): Entry {
    const own = (i % 2 === 0) === isAnd;
    const entry: Entry = [[], []];
    if (k - j <= 1) {
      const parts = inputs.filter((_, at) => at >= i && at <= k && (at > j || (at - i) % 2 === 0));
      const weight = parts.reduce((sum, part) => sum + 2 ** part.time, 0);
      entry[Number(own)].push({ isAnd: own, parts, weight, size: parts.length - 1 });
      return entry;
    }
    const merge = (type: boolean, left: Entry, right: Entry): void => {
      for (const a of left[Number(type)])
        for (const b of right[Number(type)])
          entry[Number(type)].push({
            isAnd: type,
            parts: [a, b],
            weight: a.weight + b.weight,
            size: a.size + b.size + 1,
          });
    };
    for (let split = j + 2; split <= k; split += 2) merge(!own, operandsAt(i, j, split - 1), operandsAt(i, split, k));
    for (let split = j; split < k; split += 2) merge(own, operandsAt(i, j, split), operandsAt(j + 1, split + 1, k));
    return [prune(entry[0]), prune(entry[1])];
  }

  // It recurses no deeper than the path has inputs.
  function operandsAt(i: number, j: number, k: number): Entry {
    const key = (i * count + j) * count + k;
    let known = operands.get(key);
    if (known === undefined) {
      const entry = solve(i, j, k);
      known = [operandsOf(entry, false), operandsOf(entry, true)];
      operands.set(key, known);
    }
    return known;
  }

  const best = solve(0, 0, count - 1)
    .flat()
    .map(fix)
    .sort((a, b) => a.time - b.time || a.size - b.size)[0];
  return { ...best, time: best.time + origin };
}
