/** Markup that is safe to insert. Anything else in a template is text, so labels and column names cannot become tags. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.reduce((markup, part, at) => markup + markupOf(contents[at - 1]) + part));
}

export function section(title: string, note: string, body: Content, isWide = false): Html {
  return html`<section class="${isWide ? "wide" : ""}">
    <h2>${title}</h2>
    ${note && html`<p>${note}</p>`}
    <div class="scrolls">${body}</div>
  </section>`;
}

/** The first cell of each row names it. */
export function table(header: readonly string[], rows: readonly (readonly Content[])[]): Html {
  const heads = header.map((name) => html`<th scope="col">${name}</th>`);
  const line = ([name, ...cells]: readonly Content[]): Html =>
    html`<tr>
      <th scope="row">${name}</th>
      ${cells.map((cell) => html`<td>${cell}</td>`)}
    </tr>`;
  return html`<table class="${header.length ? "numbers" : "facts"}">
    <tr>
      ${heads}
    </tr>
    ${rows.map(line)}
  </table>`;
}
