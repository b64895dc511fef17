/** Runs `task` for each item, and starts the next as soon as fewer than `width` are running. */
export async function forEachConcurrently(items, width, task) {
  const remaining = items.values();
  const work = async () => {
    for (const item of remaining) {
      await task(item);
    }
  };
  await Promise.all(Array.from({ length: width }, work));
}
