"""Runs rust-nostr's relay, which speaks NIP-77. Usage: relay.py PORT DATABASE"""

import asyncio
import sys

from nostr_sdk import LocalRelay, NostrDatabase, RateLimit, RelayBuilder

# Only Sluice may refuse anything.
NO_LIMIT = RateLimit(max_reqs=1_000_000, notes_per_minute=1_000_000)


async def main(port, path):
    builder = RelayBuilder().addr("127.0.0.1").port(int(port))
    relay = LocalRelay(builder.database(NostrDatabase.lmdb(path)).rate_limit(NO_LIMIT))
    await relay.run()
    await asyncio.Event().wait()


asyncio.run(main(*sys.argv[1:]))
