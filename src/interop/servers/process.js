import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const TIMEOUT_MS = 60_000;

// Every server adds an exit hook.
process.setMaxListeners(0);

/** One server program, run in a scratch folder that holds `files`. */
export class Server {
  #child;
  #closed;
  #command;
  #output = "";

  constructor(command, args, { files = {}, env = {} } = {}) {
    const cwd = mkdtempSync(join(tmpdir(), "sluice-interop-"));
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(join(cwd, name), text);
    }
    this.#command = command;
    this.#child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
    this.#child.on("error", (error) => (this.#output += error.message));
    this.#child.stdout.on("data", (text) => (this.#output += text));
    this.#child.stderr.on("data", (text) => (this.#output += text));
    this.#closed = new Promise((resolve) => this.#child.on("close", resolve));
    process.on("exit", () => {
      this.#child.kill("SIGKILL");
      rmSync(cwd, { recursive: true, force: true });
    });
  }

  get output() {
    return this.#output;
  }

  /** Polls `condition`. Fails with the program's output if it exits or takes too long. */
  async until(what, condition) {
    const deadline = Date.now() + TIMEOUT_MS;
    while (!(await condition().catch(() => false))) {
      const exited = this.#child.exitCode !== null || this.#child.signalCode !== null;
      if (exited || Date.now() > deadline) {
        throw new Error(`${this.#command} did not ${what}. Its output:\n${this.#output}`);
      }
      await sleep(50);
    }
    return this;
  }

  untilListening(port) {
    return this.until(`listen on port ${port}`, async () => {
      const socket = connect(port, "127.0.0.1");
      await once(socket, "connect");
      socket.destroy();
      return true;
    });
  }

  untilLogged(text) {
    return this.until(`log "${text}"`, async () => this.#output.includes(text));
  }

  async stop() {
    this.#child.kill();
    await this.#closed;
  }
}

/**
 * Distinct unused ports. Port 0 will not do here: a relay must be told its public URL before the
 * proxy that owns that URL starts.
 */
export async function freePorts(count) {
  const holders = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(holders.map((holder) => once(holder, "listening")));
  const ports = holders.map((holder) => holder.address().port);
  await Promise.all(holders.map((holder) => once(holder.close(), "close")));
  return ports;
}
