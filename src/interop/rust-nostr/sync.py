"""Syncs a database with a relay by negentropy, each author apart, on one connection.

Usage: sync.py DATABASE URL UP|DOWN AUTHOR...
"""

import asyncio
import sys
from datetime import timedelta

from nostr_sdk import (
    ClientBuilder,
    Filter,
    Kind,
    NostrDatabase,
    PublicKey,
    RelayUrl,
    SyncDirection,
    SyncOptions,
)

TIMEOUT = timedelta(minutes=3)
AUTHORS_AT_A_TIME = 20


async def main(path, url, direction, *authors):
    client = ClientBuilder().database(NostrDatabase.lmdb(path)).build()
    await client.add_relay(RelayUrl.parse(url))
    await client.connect()
    await client.wait_for_connection(TIMEOUT)
    options = SyncOptions().direction(SyncDirection[direction])
    filters = [Filter().author(PublicKey.parse(author)) for author in authors]
    for first in range(0, len(filters), AUTHORS_AT_A_TIME):
        batch = filters[first : first + AUTHORS_AT_A_TIME]
        await asyncio.gather(*(client.sync(each, options) for each in batch))
    # A download may return before its last REQs are answered, because it counts the EOSE and the
    # CLOSED of one REQ as two answers. The answer to one more REQ comes after the rest.
    await client.fetch_events(Filter().kind(Kind(0)).limit(1), TIMEOUT)
    await client.shutdown()


asyncio.run(main(*sys.argv[1:]))
