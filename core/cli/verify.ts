import { prepare } from "../flow/open.ts";
import { type VerifyOptions, verifyFiles } from "../flow/verify.ts";
import { formatVerification } from "../report/verification.ts";
import { type Environment, EXIT_DONE, EXIT_FAILED, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";

interface VerifyFlags extends DesignFlags, VerifyOptions {
  readonly json?: boolean;
}

export async function verify(paths: [string, string], flags: VerifyFlags, environment: Environment): Promise<number> {
  const options = openOptionsOf(flags);
  const setup = await prepare({ ...options, config: options.config ?? { flow: [] } }, await environment.host(), ORIGIN);
  const result = verifyFiles(paths, setup.config.design, setup.warn, flags);
  print(flags.json ? JSON.stringify(result, undefined, 2) : formatVerification(result));
  return result.verdict === "proved" ? EXIT_DONE : EXIT_FAILED;
}
