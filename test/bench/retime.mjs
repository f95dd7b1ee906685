// `retime` on every ISCAS'89 and ITC'99 circuit, beside the least period that ABC finds: node test/bench/retime.mjs [PATTERN]
import { row } from "./measure.mjs";
import { abc, CIRCUITS, runProved, unpacked } from "./sequential.mjs";

row(["Circuit", "Period before", "After", "ABC", "Registers before", "After", "Time (s)", "Proved", "Ended"], true);
for (const name of CIRCUITS.keys()) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
  const [, optimum] = /best clock period is +(\d+)/.exec(abc(`read ${unpacked(name)}; retime -M 6`));
  const { before, after, stats, seconds, proof } = runProved("retime", {}, name);
  if (after.period > Number(optimum) && stats.preventedPeriod === undefined) process.exitCode = 1;
  const registers = [stats.registersBefore, stats.registers];
  row([name, before.period, after.period, optimum, ...registers, seconds.toFixed(1), proof, stats.stopped]);
}
