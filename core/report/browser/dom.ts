export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** One of the style sheet's colours. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Draws a chart into an element, if the page has it. */
export function chart(id: string, draw: (width: number) => Element): void {
  const host: HTMLElement | null = element(id);
  host?.replaceChildren(draw(Math.max(host.clientWidth, 300)));
}

/** Buttons that choose among some labelled things. The first starts as chosen. */
export function choice<Value>(
  id: string,
  options: readonly (readonly [label: string, value: Value])[],
  show: (value: Value, label: string) => void,
): void {
  const buttons = options.map(([label, value]) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    button.addEventListener("click", () => {
      for (const other of buttons) other.ariaPressed = String(other === button);
      show(value, label);
    });
    return button;
  });
  element(id).append(...buttons);
  buttons[0]?.click();
}
