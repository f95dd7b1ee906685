/** HTML that is safe as it stands. Only `html` makes it, so no text reaches a page unescaped. */
class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  if (content === undefined || content === false) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + sourceOf(contents[index - 1]) + part));
}

export function section(title: string, note: Content, ...contents: readonly Content[]): Markup {
  return html`<section><h2>${title}</h2>${note && html`<p class="note">${note}</p>`}${contents}</section>\n`;
}

/** `alignment` has an `l` or an `r` for each column. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[], alignment: string): Markup {
  const heads = head.map((cell, column) => html`<th class="${alignment[column]}">${cell}</th>`);
  const lines = rows.map(
    (row) => html`<tr>${row.map((cell, column) => html`<td class="${alignment[column]}">${cell}</td>`)}</tr>\n`,
  );
  return html`<div class="scroll"><table><thead><tr>${heads}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

export function folded(summary: Content, content: Content): Markup {
  return html`<details><summary>${summary}</summary>${content}</details>\n`;
}

/** Where the page's script will draw a chart. */
export function figure(id: string, caption: string): Markup {
  return html`<figure><figcaption>${caption}</figcaption><div id="${id}"></div></figure>`;
}
