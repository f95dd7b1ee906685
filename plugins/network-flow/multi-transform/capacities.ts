/** Section 5: capacities of a star's arcs of which only the consistent sets add up to exactly 1. */

function isPrime(number: number): boolean {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

/** The smallest consecutive primes that obey Inequality 7. */
export function primesFor(count: number): number[] {
  for (let first = 3; ; first += 2) {
    const primes: number[] = [];
    for (let number = first; primes.length < count; number += 2) if (isPrime(number)) primes.push(number);
    if (primes.reduce((sum, prime) => sum + 1 / prime, 0) < 1 - 1 / (primes.at(-1) ?? Infinity)) return primes;
  }
}

/** In units of 1 / `whole`: 1/p for each regular option, and for each combination what its options leave of 1. */
export function baseCapacities(primesBySet: readonly (readonly number[])[]): {
  whole: bigint;
  regular: bigint[];
  parallel: bigint[];
} {
  const whole = primesBySet.flat().reduce((product, prime) => product * BigInt(prime), 1n);
  const shares = primesBySet.map((primes) => primes.map((prime) => whole / BigInt(prime)));
  const parallel = shares.reduce((left, own) => left.flatMap((rest) => own.map((share) => rest - share)), [whole]);
  return { whole, regular: shares.flat(), parallel };
}

/** Δcap_min: the least by which a set of arcs that can carry the flow, and is not consistent, exceeds it. It is exact. */
export function leastExcess(primesBySet: readonly (readonly number[])[]): number {
  const { whole, regular, parallel } = baseCapacities(primesBySet);
  let [short, least] = [new Set([0n]), whole];
  for (const capacity of [...parallel, ...regular]) {
    const sums = [...short].map((sum) => sum + capacity);
    for (const sum of sums) if (sum > whole && sum - whole < least) least = sum - whole;
    short = new Set([...short, ...sums.filter((sum) => sum <= whole)]);
  }
  return Number(least) / Number(whole);
}
