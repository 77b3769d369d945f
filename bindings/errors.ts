/** The kinds of failure. They are stable: programs may branch on them. */
export type ErrorCode =
  | "INVALID_OPTION"
  | "INVALID_DATA"
  | "INVALID_MODEL"
  | "LIMIT_EXCEEDED"
  | "OUT_OF_MEMORY"
  | "UNSUPPORTED"
  | "FILE_ERROR"
  | "ABORTED"
  | "ENGINE_FAILURE";

/** Every error that the library raises. Its message names the cause, the place and the cure. */
export class WidemarginError extends Error {
  override readonly name = "WidemarginError";

  /** Each entry point and module format has its own copy of the class, and `instanceof` holds across them. */
  static override [Symbol.hasInstance](value: unknown): value is WidemarginError {
    return value instanceof Error && value.name === "WidemarginError";
  }

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function cannotCompile(cause: unknown): WidemarginError {
  return new WidemarginError(
    "UNSUPPORTED",
    "This runtime cannot compile WebAssembly with SIMD. Use Node 20 or a current browser, and allow " +
      "'wasm-unsafe-eval' if the page has a content security policy.",
    { cause },
  );
}
