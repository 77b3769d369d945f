import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { decodeContainer } from "../../src/models/file/safetensors";
import { COMMAND } from "./command.js";
import { LAUNCHERS } from "./mpi.js";

/** Starts a program. `ended` resolves to its status and output. */
export function start([program, ...args], options) {
  const child = spawn(program, args.map(String), { stdio: ["ignore", "pipe", "pipe"], timeout: 100_000, ...options });
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) child[name].on("data", (text) => (printed[name] += text));
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...printed }));
  });
  return { child, ended };
}

/** Runs the built command on so many ranks, or with 0 without a launcher. */
export function onRanks(ranks, args, mpi = "Open MPI") {
  return start([...(ranks ? LAUNCHERS[mpi](ranks) : []), process.execPath, COMMAND, ...args]).ended;
}

/** The same with --json. The parse fails if more than one rank has printed. */
export async function jsonOnRanks(ranks, args, mpi) {
  const { status, stdout, stderr } = await onRanks(ranks, [...args, "--json"], mpi);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

/** A checkpoint's arrays by name, and its trials. */
export function readCheckpoint(path) {
  const { metadata, tensors } = decodeContainer(new Uint8Array(readFileSync(path)));
  const arrays = Object.fromEntries([...tensors].map(([name, { values }]) => [name, values]));
  return { arrays, ...JSON.parse(metadata.checkpoint) };
}

/** Waits until a running job has saved a checkpoint that passes the test. Every version that it sees must be whole. */
export async function untilSaved({ child }, path, isEnough) {
  while (!(existsSync(path) && isEnough(readCheckpoint(path)))) {
    expect(child.exitCode ?? child.signalCode, "the job ended too soon").toBe(null);
    await sleep(5);
  }
}
