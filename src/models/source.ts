import { WidemarginError } from "../../bindings/errors";
import { describe } from "../data/describe";

/** A model file's bytes, a `File`, the response to a request for it, or its URL. */
export type ModelSource = Uint8Array | ArrayBuffer | Blob | Response | PromiseLike<Response> | URL | string;

/** A copy of the bytes, at the start of a buffer of its own. */
export async function bytesOf(source: ModelSource): Promise<Uint8Array<ArrayBuffer>> {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
  if (source instanceof ArrayBuffer) return new Uint8Array(source.slice(0));
  let fault: string;
  try {
    const body = (await (typeof source === "string" || source instanceof URL ? fetch(source) : source)) as Response;
    if (!(body as Partial<Response> | null)?.arrayBuffer) fault = `it is ${describe(body)}, not bytes or a URL`;
    else if (body.status > 299) fault = `${body.url} answered ${body.status}`;
    else return new Uint8Array(await body.arrayBuffer());
  } catch (cause) {
    fault = (cause as Error).message;
  }
  throw new WidemarginError(
    "FILE_ERROR",
    `Cannot load the model: ${fault}. Check the URL; for a path, use loadModel from "widemargin/node".`,
  );
}
