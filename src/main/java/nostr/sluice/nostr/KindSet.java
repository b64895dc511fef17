package nostr.sluice.nostr;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A set of event kinds. */
public final class KindSet {
  private static final Pattern RANGE =
      Pattern.compile("(\\d{1,9})(?:\\s*(?:-|–|\\.\\.)\\s*(\\d{1,9}))?");

  public static final KindSet NONE = new KindSet(new BitSet());
  public static final KindSet ALL = parse("0-" + Event.MAX_KIND);

  /** Relays pass these on, and do not store them. */
  public static final KindSet EPHEMERAL = parse("20000-29999");

  private final BitSet bits;

  /** Includes both its ends. */
  public record Range(int from, int to) {
    @Override
    public String toString() {
      return from == to ? Integer.toString(from) : from + "-" + to;
    }
  }

  private KindSet(BitSet bits) {
    this.bits = bits;
  }

  /** Reads one kind, or a range that includes both its ends. */
  public static KindSet parse(String text) {
    Matcher range = RANGE.matcher(text);
    if (!range.matches()) {
      throw new IllegalArgumentException("is not a kind; try 1, or a range such as 30000-39999");
    }
    int from = Integer.parseInt(range.group(1));
    int to = range.group(2) == null ? from : Integer.parseInt(range.group(2));
    if (from > to) {
      throw new IllegalArgumentException("runs backwards; try " + to + "-" + from);
    }
    if (to > Event.MAX_KIND) {
      throw new IllegalArgumentException("is out of range; kinds end at " + Event.MAX_KIND);
    }
    var bits = new BitSet();
    bits.set(from, to + 1);
    return new KindSet(bits);
  }

  public KindSet with(KindSet others) {
    var sum = (BitSet) bits.clone();
    sum.or(others.bits);
    return new KindSet(sum);
  }

  public KindSet without(KindSet others) {
    var rest = (BitSet) bits.clone();
    rest.andNot(others.bits);
    return new KindSet(rest);
  }

  public boolean overlaps(KindSet others) {
    return bits.intersects(others.bits);
  }

  public IntStream stream() {
    return bits.stream();
  }

  public boolean contains(int kind) {
    return bits.get(kind);
  }

  public List<Range> ranges() {
    var ranges = new ArrayList<Range>();
    int from = bits.nextSetBit(0);
    while (from >= 0) {
      int end = bits.nextClearBit(from);
      ranges.add(new Range(from, end - 1));
      from = bits.nextSetBit(end);
    }
    return ranges;
  }

  /** The words to put after "events", such as " of kind 1". Empty for all kinds. */
  public String describe() {
    if (equals(ALL)) {
      return "";
    }
    return contains(Event.MAX_KIND) && contains(Event.MAX_KIND / 2)
        ? " of any kind but " + ALL.without(this)
        : " of kind " + this;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KindSet kinds && bits.equals(kinds.bits);
  }

  @Override
  public int hashCode() {
    return bits.hashCode();
  }

  @Override
  public String toString() {
    return ranges().stream().map(Range::toString).collect(joining(", "));
  }
}
