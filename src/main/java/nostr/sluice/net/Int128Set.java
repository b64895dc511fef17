package nostr.sluice.net;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A set of 128-bit values at 16 bytes each, with binary search. The values lie in small pages and
 * are sorted in place, so that the set never needs a second copy of itself. The JDK has no such
 * sort for pairs of longs.
 */
public final class Int128Set {
  private static final int PAGE_BITS = 12;
  private static final int PAGE_VALUES = 1 << PAGE_BITS;

  /** Each page holds pairs of longs. All but the last page are full. */
  private long[][] pages = {};

  private int size;

  /** How many values at the start are sorted and distinct. */
  private int sorted;

  /** Look-ups are slow, and duplicates count, until the next {@link #compact}. */
  public void add(long high, long low) {
    if (size == capacity()) {
      resize(size + Math.min(Math.max(size, 4), PAGE_VALUES - size % PAGE_VALUES));
    }
    set(size++, high, low);
  }

  public boolean contains(long high, long low) {
    int from = 0;
    int to = sorted;
    while (from < to) {
      int middle = (from + to) >>> 1;
      int order = compare(middle, high, low);
      if (order == 0) {
        return true;
      } else if (order < 0) {
        from = middle + 1;
      } else {
        to = middle;
      }
    }
    for (int i = sorted; i < size; i++) {
      if (compare(i, high, low) == 0) {
        return true;
      }
    }
    return false;
  }

  public int size() {
    return size;
  }

  public long heapBytes() {
    return 16L * capacity() + 24L * pages.length;
  }

  /** Sorts the values, drops the duplicates, and frees the spare room. */
  public void compact() {
    if (sorted == size) {
      return;
    }
    sort(0, size - 1);
    sorted = 1;
    for (int i = 1; i < size; i++) {
      if (compare(sorted - 1, high(i), low(i)) != 0) {
        set(sorted++, high(i), low(i));
      }
    }
    size = sorted;
    resize(size);
  }

  /** Both must be compacted. */
  public boolean hasSameValues(Int128Set other) {
    return Arrays.deepEquals(pages, other.pages);
  }

  public void writeTo(DataOutput out) throws IOException {
    out.writeInt(size);
    for (int i = 0; i < size; i++) {
      out.writeLong(high(i));
      out.writeLong(low(i));
    }
  }

  /** Adds what {@link #writeTo} wrote, and compacts the set. */
  public void readFrom(DataInput in) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      add(in.readLong(), in.readLong());
    }
    compact();
  }

  /** Quicksort. The pivot is random, so that no order of a list makes it slow. */
  private void sort(int first, int last) {
    if (first >= last) {
      return;
    }
    int pivot = ThreadLocalRandom.current().nextInt(first, last + 1);
    long high = high(pivot);
    long low = low(pivot);
    int left = first;
    int right = last;
    while (left <= right) {
      while (compare(left, high, low) < 0) {
        left++;
      }
      while (compare(right, high, low) > 0) {
        right--;
      }
      if (left <= right) {
        swap(left++, right--);
      }
    }
    sort(first, right);
    sort(left, last);
  }

  private int capacity() {
    int last = pages.length - 1;
    return last < 0 ? 0 : last * PAGE_VALUES + pages[last].length / 2;
  }

  /** It may add one page at most. */
  private void resize(int capacity) {
    int last = (capacity - 1) >> PAGE_BITS;
    int longs = 2 * (capacity - last * PAGE_VALUES);
    long[] page = last < pages.length ? Arrays.copyOf(pages[last], longs) : new long[longs];
    pages = Arrays.copyOf(pages, last + 1);
    pages[last] = page;
  }

  private int compare(int index, long high, long low) {
    int order = Long.compare(high(index), high);
    return order != 0 ? order : Long.compare(low(index), low);
  }

  private void swap(int a, int b) {
    long high = high(a);
    long low = low(a);
    set(a, high(b), low(b));
    set(b, high, low);
  }

  private long high(int index) {
    return pages[index >> PAGE_BITS][offset(index)];
  }

  private long low(int index) {
    return pages[index >> PAGE_BITS][offset(index) + 1];
  }

  private void set(int index, long high, long low) {
    long[] page = pages[index >> PAGE_BITS];
    page[offset(index)] = high;
    page[offset(index) + 1] = low;
  }

  private static int offset(int index) {
    return 2 * (index & (PAGE_VALUES - 1));
  }
}
