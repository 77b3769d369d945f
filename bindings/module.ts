import { cannotCompile } from "./errors";
import { BINARY, MEMORY_FLAGS_OFFSET } from "./generated/binary";

const SHARED_FLAG = 2;

const compiled = new Map<boolean, WebAssembly.Module>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node's atob is written in JavaScript, and takes longer than compiling the module.
  if (typeof Buffer === "function") return new Uint8Array(Buffer.from(base64, "base64"));
  // The loop below takes 10 ms of a page's first fit.
  const { fromBase64 } = Uint8Array as { fromBase64?: (text: string) => Uint8Array<ArrayBuffer> };
  if (fromBase64) return fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The compiled module, for a memory that threads share or for an ordinary one. */
export function compiledModule(shared: boolean): WebAssembly.Module {
  let module = compiled.get(shared);
  if (module) return module;
  const bytes = decode(BINARY);
  if (shared) bytes[MEMORY_FLAGS_OFFSET] |= SHARED_FLAG;
  try {
    module = new WebAssembly.Module(bytes);
  } catch (cause) {
    throw cannotCompile(cause);
  }
  compiled.set(shared, module);
  return module;
}
