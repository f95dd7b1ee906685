// `verify` against ABC's `cec`, on one-gate mutations of mapped ISCAS'85 circuits. closure.mjs does so on closure's results.
// Usage: node test/bench/verify.mjs [MUTATIONS]    (200 by default)
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../dist/core/base/random.js";
import { verifyFiles } from "../../dist/core/flow/verify.js";
import { mutated } from "../support/mutations.mjs";
import { data, row, scratch } from "./measure.mjs";
import { abc, LIB2, runProved, save } from "./networks.mjs";

const CIRCUITS = ["c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315"];
const each = Math.ceil(Number(process.argv[2] ?? 200) / CIRCUITS.length);
const random = new Random(1);

row(["Circuit", "Both prove", "Both refute", "Disagree"], true);
for (const circuit of CIRCUITS) {
  const bench = data(`data/iscas85/${circuit}.bench`);
  await runProved(["map"], { bench, genlib: LIB2 }, bench);
  const mapped = readFileSync(join(scratch, "out/design.blif"), "utf8");
  const counts = { proved: 0, different: 0, disputed: 0 };
  for (let done = 0; done < each; done++) {
    const mutant = save("mutant.blif", mutated(mapped, random));
    const { verdict } = verifyFiles([bench, mutant], { genlib: [LIB2] }, () => {}, {});
    const theirs = abc(`read_library ${LIB2}; cec ${bench} ${mutant}`);
    const agrees = theirs.includes({ proved: "Networks are equivalent", different: "NOT EQUIVALENT" }[verdict]);
    counts[agrees ? verdict : "disputed"]++;
  }
  if (counts.disputed > 0) process.exitCode = 1;
  row([circuit, ...Object.values(counts)]);
}
