"""Prints how many events a database holds. Usage: count.py DATABASE"""

import asyncio
import sys

from nostr_sdk import Filter, NostrDatabase


async def main(path):
    print(await NostrDatabase.lmdb(path).count(Filter()))


asyncio.run(main(*sys.argv[1:]))
