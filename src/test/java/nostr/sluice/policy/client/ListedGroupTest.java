package nostr.sluice.policy.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Random;
import java.util.stream.Stream;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A roster agrees with a plain set, at any size and whenever it is compacted. */
class ListedGroupTest {
  private final Random random = new Random(1);
  private final ListedGroup listedGroup = new ListedGroup("test");

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4096, 4097, 20_000})
  void itListsExactlyTheKeysThatWereAdded(int count) {
    var keys = new HashSet<String>();
    while (keys.size() < count) {
      String key = key(random.nextInt(2 * count));
      keys.add(key);
      listedGroup.add(key);
      if (random.nextInt(3000) == 0) {
        listedGroup.compact();
      }
    }
    listedGroup.compact();

    assertThat(listedGroup.keyCount()).isEqualTo(count);
    assertThat(listedGroup.heapBytes()).isBetween(16L * count, 16L * count + 200);
    for (int i = 0; i <= 2 * count; i++) {
      assertThat(listedGroup.lists(null, key(i))).isEqualTo(keys.contains(key(i)));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void itListsExactlyTheAddressesInItsRanges(boolean compacted) {
    var ranges =
        Stream.generate(
                () -> IpRange.around(address(), 8 + random.nextInt(25), 8 + random.nextInt(121)))
            .limit(500)
            .toList();
    ranges.forEach(listedGroup::add);
    if (compacted) {
      listedGroup.compact();
    }

    Stream.concat(ranges.stream().map(IpRange::network), Stream.generate(this::address).limit(3000))
        .forEach(
            address ->
                assertThat(listedGroup.lists(address, null))
                    .isEqualTo(ranges.stream().anyMatch(range -> range.contains(address))));
  }

  private static String key(int number) {
    return "%032x%016x%016x".formatted(0, (number % 7) * 0x9E3779B97F4A7C15L, (long) number);
  }

  private IpAddress address() {
    byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
    random.nextBytes(bytes);
    return IpAddress.of(bytes);
  }
}
