import type { DesignFiles } from "../design-files.ts";
import { truthOf } from "../tcl/expr.ts";
import type { SdcContext } from "./context.ts";

/** OpenSTA's variables that change timing, each with the value that describes our timer. */
const TIMER_SETTINGS = {
  sta_crpr_enabled: "1",
  sta_crpr_mode: "same_pin",
  sta_cond_default_arcs_enabled: "1",
  sta_gated_clock_checks_enabled: "1",
  sta_propagate_gated_clock_enable: "1",
  sta_recovery_removal_checks_enabled: "1",
  sta_preset_clear_arcs_enabled: "0",
  sta_internal_bidirect_instance_paths_enabled: "0",
  sta_clock_through_tristate_enabled: "0",
  sta_dynamic_loop_breaking: "0",
  sta_input_port_default_clock: "0",
  sta_propagate_all_clocks: "0",
  sta_pocv_mode: "scalar",
};

export function declareVariables(sdc: SdcContext, given: DesignFiles["sdcVariables"] = {}): void {
  const { tcl } = sdc;
  tcl.variables.asArray(tcl.variables.make("env"), "env");
  for (const [name, value] of Object.entries(given))
    tcl.set(`env(${name})`, String(typeof value === "boolean" ? Number(value) : value));
  for (const [name, fixed] of Object.entries(TIMER_SETTINGS)) {
    tcl.set(name, fixed);
    tcl.variables.make(name).watcher = (value) => {
      if (value !== fixed && String(Number(truthOf(value))) !== fixed)
        sdc.warn(`The variable ${name} is not honoured: timing is as if it were ${fixed}.`);
    };
  }
}
