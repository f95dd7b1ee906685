import { declareCheckCommands } from "./checks.ts";
import { declareClockGroupCommands } from "./clock-groups.ts";
import { declareClockNetworkCommands } from "./clock-network.ts";
import { declareClockCommands } from "./clocks.ts";
import type { SdcContext } from "./context.ts";
import { declareDerateCommands } from "./derates.ts";
import { declareDisablingCommands } from "./disabling.ts";
import { declareEnvironmentCommands } from "./environment.ts";
import { declareExceptionCommands } from "./exceptions.ts";
import { declarePortDelayCommands } from "./port-delays.ts";
import { declareUncertaintyCommands } from "./uncertainties.ts";

/** The commands that set constraints. */
export function declareConstraintCommands(sdc: SdcContext): void {
  declareClockCommands(sdc);
  declareClockGroupCommands(sdc);
  declareClockNetworkCommands(sdc);
  declareUncertaintyCommands(sdc);
  declarePortDelayCommands(sdc);
  declareEnvironmentCommands(sdc);
  declareDerateCommands(sdc);
  declareExceptionCommands(sdc);
  declareCheckCommands(sdc);
  declareDisablingCommands(sdc);
}
