/** Yields the work on each item in turn, while that on the next is under way. A failure is thrown when its turn comes. */
export async function* lookAhead<Item, Result>(
  items: readonly Item[],
  begin: (item: Item, index: number) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  const start = (index: number): Promise<Result> | undefined => {
    const work = index < items.length ? begin(items[index], index) : undefined;
    work?.catch(() => {});
    return work;
  };
  let ahead = start(0);
  try {
    for (const [index, item] of items.entries()) {
      const current = ahead!;
      ahead = start(index + 1);
      yield [item, await current];
    }
  } finally {
    // Nothing may still run on the caller's files and buffers.
    await ahead?.catch(() => {});
  }
}
