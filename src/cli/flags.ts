import { Option as Flag } from "commander";
import { checkRuntime } from "../data/runtime";

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parseScalar(text: string): unknown {
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text) : (parseJson(text) ?? text);
}

function parseThreads(text: string): number {
  const threads = parseScalar(text) as number;
  checkRuntime({ threads });
  return threads;
}

export function threadsFlag(): Flag {
  return new Flag("--threads <count>", "the most threads to use (default: one for each core)").argParser(parseThreads);
}

export function topKFlag(description: string): Flag {
  return new Flag("--top-k <k>", description).argParser(parseScalar);
}

export function reportFlag(): Flag {
  return new Flag("--report <file>", "also write a page of plots, as one HTML file");
}
