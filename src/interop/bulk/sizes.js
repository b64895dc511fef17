// `syncDown` and `syncUp` hold a number of notes for each author. Each author is one sync.
const FULL = { syncDown: [60_000], syncUp: [5000], profiles: 800, signerRequests: 300 };

const SHORT = {
  // The full download sends 600 reads. These small syncs send as many, with far fewer notes.
  syncDown: [...Array(300).fill(1), 2700],
  syncUp: [5000],
  profiles: 600,
  signerRequests: 200,
};

/** How much work each test does. `run --full` sets the variable. */
export const sizes = process.env.INTEROP_FULL ? FULL : SHORT;

/** Options for `it`. */
export const TIMEOUT = { timeout: 300_000 };
