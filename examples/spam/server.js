// Trains a spam filter, and serves it on this machine: to a page, which scores as you type, and to POST /classify.
// A language model wrote and labelled messages.csv. It is enough for a demonstration, and not for anyone's mail.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { train } from "widemargin";
import { readDataset } from "widemargin/node";

const MOST_MESSAGE_BYTES = 100_000;

const here = (name) => new URL(name, import.meta.url);
const messages = await readDataset(here("messages.csv"), { label: "label", text: "message" });
const model = await train(messages, { method: "linear", probability: true });

const files = new Map([
  ["/", ["text/html; charset=utf-8", await readFile(here("index.html"))]],
  ["/style.css", ["text/css", await readFile(here("style.css"))]],
  ["/page.js", ["text/javascript", await readFile(here("page.js"))]],
  ["/predict.js", ["text/javascript", await readFile(new URL(import.meta.resolve("widemargin/predict")))]],
  ["/spam.wm", ["application/octet-stream", model.toBytes()]],
]);

/** The body as text; undefined if it is too long. */
async function textOf(request) {
  const chunks = [];
  let bytes = 0;
  for await (const chunk of request) if ((bytes += chunk.length) <= MOST_MESSAGE_BYTES) chunks.push(chunk);
  return bytes > MOST_MESSAGE_BYTES ? undefined : Buffer.concat(chunks).toString();
}

async function answer(request) {
  if (request.method === "GET" && files.has(request.url)) return [200, ...files.get(request.url)];
  if (request.method !== "POST" || request.url !== "/classify") return [404, "text/plain", "Not found.\n"];
  const message = await textOf(request);
  if (message === undefined) return [413, "text/plain", `A message may have ${MOST_MESSAGE_BYTES} bytes.\n`];
  const [[, spam]] = model.predictProbability([{ message }]);
  return [200, "application/json", JSON.stringify({ label: model.predict([{ message }])[0], spam })];
}

const server = createServer(async (request, response) => {
  const [status, type, body] = await answer(request).catch((error) => [400, "text/plain", error.message]);
  const policy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src data:";
  response.writeHead(status, { "Content-Type": type, "Content-Security-Policy": policy }).end(body);
});
server.listen(Number(process.env.PORT ?? 4174), "127.0.0.1", () =>
  console.log(`Trained on ${messages.x.rows} messages. Open http://127.0.0.1:${server.address().port}/`),
);
