import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Content, html } from "./markup.ts";
import type { PageData } from "./page-data.ts";

/**
 * One file that needs no network. Its text and tables stand without the script, which adds the charts. The policy
 * lets no other script run and nothing load. `root` is the package's folder, where the build has put script and style.
 */
export function pageOf(root: string, title: string, body: Content, data: PageData): string {
  const [script, style] = ["script.js", "style.css"].map((name) =>
    readFileSync(join(root, "dist", "page", name), "utf8"),
  );
  const scriptHash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}'; style-src 'unsafe-inline'; img-src data:`;
  const head = html`<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">`;
  return `<!doctype html>
<html lang="en">
<head>
${head.source}
<style>${style}</style>
</head>
<body>
${html`<main>${body}</main>`.source}
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
