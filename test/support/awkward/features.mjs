/** What an awkward design may contain. With none of these it has flip-flops, gates, one ideal clock and port delays. */
export const FEATURES = {
  "several-clocks": "up to three clocks, with different periods",
  waveforms: "clocks that do not rise at zero and fall at half the period",
  "virtual-clocks": "port delays against a clock with no source",
  "added-clocks": "two clocks on one port",
  "redefined-clocks": "a clock that replaces an earlier one",
  "inner-clocks": "create_clock on a pin of the clock tree",
  "generated-clocks": "a register that divides a clock",
  "generated-waveforms": "generated clocks with -edges, -edge_shift, -multiply_by or -invert",
  "buffered-generated-clocks": "a generated clock on a gate of the clock tree",
  "inverted-clocks": "inverters in the clock tree",
  "clock-muxes": "a multiplexer between two clock nets",
  "reconvergent-clocks": "two branches of one clock that meet in a gate",
  "non-unate-clocks": "a clock through an XOR, perhaps with set_clock_sense",
  "propagated-clocks": "every clock is propagated",
  "partly-propagated-clocks": "some clocks are propagated",
  "plain-gating": "AND, OR, NAND and NOR gates that gate a clock",
  "integrated-gating": "integrated clock-gating cells",
  "gating-margins": "set_clock_gating_check on the design",
  "local-gating-margins": "set_clock_gating_check on clocks, cells and pins",
  "clocks-as-data": "clock nets that feed logic and data pins",
  "forwarded-clocks": "a generated clock on an output, with output delays against it",
  latches: "latches, open when high and when low",
  "borrow-limits": "set_max_time_borrow",
  "negative-edges": "flip-flops that take the falling edge",
  resets: "flip-flops with asynchronous resets",
  "unclocked-registers": "flip-flops that no clock reaches",
  "three-state": "a net with two three-state drivers",
  "conditional-arcs": "a gate whose arcs have `when` conditions",
  constants: "tie cells",
  macros: "a memory with buses",
  hierarchy: "nested modules",
  "module-pins": "constraints on the pins of modules' instances",
  wildcards: "patterns, with and without -hierarchical",
  "register-queries": "all_registers and its options",
  "port-delays": "port delays by bound and edge, added ones, and ports with none",
  "port-latencies": "port delays that include a latency, or have a reference pin",
  drives: "driving cells, input transitions and loads",
  "clock-transitions": "set_clock_transition",
  latencies: "network latency on clocks",
  "source-latencies": "source latency on clocks",
  "pin-latencies": "latency on pins and ports",
  uncertainties: "uncertainty on clocks and between clocks",
  "local-uncertainties": "uncertainty on pins, and between the edges of clocks",
  derates: "derates on the whole design",
  "local-derates": "derates on instances, library cells and edges",
  "clock-groups": "set_clock_groups",
  "false-paths": "set_false_path",
  "multicycle-paths": "set_multicycle_path",
  "path-delays": "set_max_delay and set_min_delay",
  "inner-path-delays": "path delays that start or end inside the logic",
  "latency-free-path-delays": "path delays with -ignore_clock_latency",
  throughs: "exceptions with -through pins, nets and cells",
  "exception-edges": "exceptions with -rise_from, -fall_to and the like",
  "path-margins": "set_path_margin",
  "drive-resistances": "set_drive",
  "net-loads": "set_load on nets",
  "edge-cases": "set_case_analysis rising and falling",
  "logic-values": "set_logic_zero and set_logic_one",
  "case-analysis": "set_case_analysis",
  "disabled-arcs": "set_disable_timing",
  "data-checks": "set_data_check",
};

/** The features that a list such as `latches,resets` or `all,-macros` names. */
export function featuresOf(list) {
  const chosen = new Set();
  for (const word of list.split(",").filter(Boolean)) {
    const name = word.replace(/^-/, "");
    if (name !== "all" && !Object.hasOwn(FEATURES, name)) throw new Error(`There is no feature "${name}".`);
    for (const feature of name === "all" ? Object.keys(FEATURES) : [name]) {
      if (name === word) chosen.add(feature);
      else chosen.delete(feature);
    }
  }
  return [...chosen];
}
