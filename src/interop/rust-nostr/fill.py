"""Stores notes that are over a month old, and prints their authors.

Usage: fill.py DATABASE COUNT...
Each count is the number of notes of one new author.
"""

import asyncio
import sys
import time

from nostr_sdk import EventBuilder, Keys, NostrDatabase, Timestamp

MONTH = 31 * 24 * 3600
# The database writes concurrent saves in one transaction.
BATCH = 500


async def add_notes(database, keys, count):
    newest = int(time.time()) - MONTH
    template = EventBuilder.text_note("An old note.")

    def note(serial):
        created_at = Timestamp.from_secs(newest - 60 * serial)
        return template.custom_created_at(created_at).sign_with_keys(keys)

    for first in range(0, count, BATCH):
        serials = range(first, min(first + BATCH, count))
        await asyncio.gather(*(database.save_event(note(serial)) for serial in serials))


async def main(path, *counts):
    database = NostrDatabase.lmdb(path)
    for count in counts:
        keys = Keys.generate()
        await add_notes(database, keys, int(count))
        print(keys.public_key().to_hex())


asyncio.run(main(*sys.argv[1:]))
