import type { SingleBar } from "cli-progress";

/** A bar on standard error, if that is a terminal. `detail` follows it, and may hold cli-progress's placeholders. */
export async function progressBar(detail: string): Promise<SingleBar | undefined> {
  if (!process.stderr.isTTY) return undefined;
  const { SingleBar } = await import("cli-progress");
  const format = `{bar} {percentage}%  {duration_formatted}  ${detail}`;
  return new SingleBar({ format, clearOnComplete: true, gracefulExit: false, linewrap: true });
}
