// The demo circuit: a four-tap FIR filter. While `load` is high, `x` shifts into the coefficients; otherwise each clock
// takes a sample, and `y` follows with the sum of coefficient times sample over the last four.

const TAPS = 4;
const BITS = 11;
const SUM_BITS = 2 * BITS + 2;

/** Returns the ports, and the gates as `{ name, cell, pins: { pin: net } }`, all at their smallest size. */
export function filter() {
  const gates = [];
  const depths = new Map();
  const place = (name, cell, pins) => gates.push({ name, cell: `${cell}_X1`, pins });
  const gate = (cell, inputs) => {
    const Y = `n${gates.length}`;
    depths.set(Y, 1 + Math.max(...Object.values(inputs).map((net) => depths.get(net) ?? 0)));
    place(`g${gates.length}`, cell, { ...inputs, Y });
    return Y;
  };
  const [and, nand, xor] = ["AND2", "NAND2", "XOR2"].map((cell) => (A, B) => gate(cell, { A, B }));
  const bits = (name, count) => Array.from({ length: count }, (_, bit) => `${name}[${bit}]`);

  const x = bits("x", BITS);
  const columns = Array.from({ length: SUM_BITS + 1 }, () => []);
  for (let tap = 0, samples = x, coefficients = x; tap < TAPS; tap++) {
    const load = gate("BUF", { A: "load" });
    samples = samples.map((D, bit) => {
      place(`sample${tap}_${bit}`, "DFF", { CK: "clk", D, Q: `s${tap}_${bit}` });
      return `s${tap}_${bit}`;
    });
    coefficients = coefficients.map((B, bit) => {
      const Q = `c${tap}_${bit}`;
      place(`coefficient${tap}_${bit}`, "DFFR", { CK: "clk", RN: "reset_n", D: gate("MUX2", { A: Q, B, S: load }), Q });
      return Q;
    });
    for (const [i, sample] of samples.entries())
      for (const [j, coefficient] of coefficients.entries()) columns[i + j].push(and(sample, coefficient));
  }

  // Full adders take the earliest three bits of a column until two are left, and carry into the next.
  for (const [weight, column] of columns.slice(0, SUM_BITS).entries()) {
    while (column.length > 2) {
      const [a, b, c] = column.sort((p, q) => depths.get(p) - depths.get(q)).splice(0, 3);
      const half = xor(a, b);
      column.push(xor(half, c));
      columns[weight + 1].push(nand(nand(a, b), nand(half, c)));
    }
  }

  // A Sklansky prefix adder joins the last two rows. An undefined signal is a constant zero.
  const both = (a, b) => a && b && and(a, b);
  const differ = (a, b) => (a && b ? xor(a, b) : (a ?? b));
  const carry = (high, low) =>
    high.g && high.p && low.g
      ? gate("INV", { A: gate("AOI21", { A1: high.p, A2: low.g, B: high.g }) })
      : (high.g ?? both(high.p, low.g));
  const halves = columns.slice(0, SUM_BITS).map(([a, b]) => ({ g: both(a, b), p: differ(a, b) }));
  const prefixes = [...halves];
  for (let span = 1; span < SUM_BITS; span *= 2) {
    for (const [bit, high] of prefixes.entries()) {
      const low = prefixes[(bit & ~(span - 1)) - 1];
      if (bit & span) prefixes[bit] = { g: carry(high, low), p: both(high.p, low.p) };
    }
  }
  const y = bits("y", SUM_BITS);
  for (const [bit, Q] of y.entries())
    place(`sum_${bit}`, "DFF", { CK: "clk", D: differ(halves[bit].p, prefixes[bit - 1]?.g), Q });

  return { inputs: ["clk", "reset_n", "load", ...x], outputs: y, gates: withoutDeadGates(gates) };
}

function withoutDeadGates(gates) {
  const used = new Set(gates.flatMap(({ pins: { Y, ...others } }) => Object.values(others)));
  const live = gates.filter(({ pins }) => pins.Y === undefined || used.has(pins.Y));
  return live.length === gates.length ? gates : withoutDeadGates(live);
}
