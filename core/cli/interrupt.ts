import { EXIT_FAILED } from "./environment.ts";

/** `npm start` and terminals can deliver one Ctrl-C twice. Only a later one means "quit now". */
const SAME_KEYPRESS_MS = 500;

/** Calls `finish` at the first Ctrl-C, and quits at a second. The handlers stay, so that no signal cuts a write short. */
export function onInterrupt(finish: () => void): void {
  let firstMs = Infinity;
  const interrupt = (): void => {
    if (performance.now() > firstMs + SAME_KEYPRESS_MS) process.exit(EXIT_FAILED);
    if (firstMs < Infinity) return;
    firstMs = performance.now();
    finish();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
}
