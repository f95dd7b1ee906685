/** The commands that say between which clocks no path is timed. */
import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { SdcContext } from "./context.ts";

const KINDS = ["-asynchronous", "-logically_exclusive", "-physically_exclusive"];

interface ClockGroups {
  readonly name: string | undefined;
  readonly kind: string | undefined;
  readonly groups: readonly Clock[][];
}

export function declareClockGroupCommands(sdc: SdcContext): void {
  const { clocks, unrelatedClocks } = sdc.constraints;
  let declared: ClockGroups[] = [];
  sdc.command(`set_clock_groups -name= -group= ${KINDS.join(" ")} -allow_paths -comment=`, (args) => {
    const [name, kind] = [args.value("-name"), KINDS.find((option) => args.has(option))];
    const groups = args.options.filter((option) => option.name === "-group").map(({ value }) => sdc.clocks(value));
    declared = declared.filter((other) => name === undefined || other.name !== name);
    if (!args.has("-allow_paths")) declared.push({ name, kind, groups });
  });
  sdc.command(`unset_clock_groups -name= -all ${KINDS.join(" ")}`, (args) => {
    if (!args.has("-all") && !args.has("-name")) throw new TclError("unset_clock_groups needs -name or -all.");
    const names = splitList(args.value("-name") ?? "");
    const kinds = KINDS.filter((option) => args.has(option));
    const isMeant = ({ name, kind }: ClockGroups): boolean =>
      (args.has("-all") || names.includes(name ?? "")) && (kinds.length === 0 || kinds.includes(kind ?? ""));
    declared = declared.filter((groups) => !isMeant(groups));
  });
  // A single group is apart from every other clock, even from one that is created later.
  sdc.finishers.push(() => {
    for (const { groups } of declared) {
      const all = groups.length === 1 ? [groups[0], clocks.filter((clock) => !groups[0].includes(clock))] : groups;
      for (const group of all) {
        const others = all.flatMap((other) => (other === group ? [] : other));
        for (const clock of group) {
          const unrelated = getOrCreate(unrelatedClocks, clock, () => new Set<Clock>());
          for (const other of others) if (other !== clock) unrelated.add(other);
        }
      }
    }
  });
}
