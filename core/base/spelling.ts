import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 256;
const SHORT_LIST = 12;

/** The candidate that `word` most likely misspells, if any is close enough to be meant. */
export function nearestSpelling(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_NAME) return undefined;
  const wanted = word.toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 2)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) {
      least = edits;
      nearest = candidate;
    }
  }
  return nearest;
}

/** A sentence to append to an error about an unknown name: the nearest spelling, a short list, or nothing. */
export function suggest(word: string, candidates: Iterable<string>): string {
  const choices = [...candidates];
  const nearest = nearestSpelling(word, choices);
  if (nearest !== undefined) return ` Did you mean "${nearest}"?`;
  return choices.length > 0 && choices.length <= SHORT_LIST ? ` The choices are: ${choices.join(", ")}.` : "";
}
