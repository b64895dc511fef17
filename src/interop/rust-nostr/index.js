// Runs the Python programs in this folder, which use rust-nostr through its bindings.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Server } from "../servers/process.js";

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const PYTHON = pathOf("../target/venv/bin/python");
const TIMEOUT_MS = 240_000;

async function run(program, ...args) {
  const options = { timeout: TIMEOUT_MS };
  const { stdout } = await promisify(execFile)(PYTHON, [pathOf(program), ...args], options);
  return stdout;
}

/** An LMDB database of events in a scratch folder, for a client or a relay. */
export class Database {
  // In memory, because rust-nostr waits for the disk after each event.
  #path = mkdtempSync("/dev/shm/sluice-interop-");

  constructor() {
    process.on("exit", () => rmSync(this.#path, { recursive: true, force: true }));
  }

  /** Adds that many notes of a new author for each of `counts`. Resolves to the authors. */
  async addOldNotes(counts) {
    return (await run("fill.py", this.#path, ...counts)).trim().split("\n");
  }

  async count() {
    return Number(await run("count.py", this.#path));
  }

  /** `direction` is "UP" or "DOWN". */
  sync(url, direction, authors) {
    return run("sync.py", this.#path, url, direction, ...authors);
  }

  /** A relay that serves this database, for `useStack`. */
  asRelay() {
    return {
      start: ({ port }) =>
        new Server(PYTHON, [pathOf("relay.py"), port, this.#path]).untilListening(port),
    };
  }
}
