/** An element that index.html has. */
export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Makes the names a menu's choices, and picks `wanted` if it is one of them. */
export function offer(menu: HTMLSelectElement, names: readonly string[], wanted = menu.value): void {
  menu.replaceChildren(...names.map((name) => new Option(name, name, false, name === wanted)));
}

/** The value that a variable of style.css has in the current colour scheme. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function onThemeChange(redraw: () => void): void {
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
}

/** Lets the page draw and take input. It rejects if the signal has fired meanwhile. */
export async function pause(signal?: AbortSignal, milliseconds = 0): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal?.throwIfAborted();
}

/** Resolves once the page has drawn what was asked of it. */
export async function afterDrawing(signal: AbortSignal): Promise<void> {
  await new Promise(requestAnimationFrame);
  await pause(signal);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
