package nostr.sluice.store.redis.topology;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.TreeMap;
import nostr.sluice.net.Endpoint;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotMapTest {
  /** The slots are the answers of Redis to {@code CLUSTER KEYSLOT}. */
  @ParameterizedTest
  @CsvSource({
    "123456789, 12739",
    "sluice:v1:{alice}:x, 749",
    "a{größe}, 9425",
    "a{}{b}, 15033",
    "a{{b}}, 6215",
    "a}b{c, 13587"
  })
  void aKeyHasTheSlotThatRedisGivesIt(String key, int slot) {
    assertThat(SlotMap.slot(key)).isEqualTo(slot);
  }

  /** A letter is the master of one slot, and is up if it is a capital. A dash is no master. */
  @ParameterizedTest
  @CsvSource({
    "---, Ab-, Ab-",
    "AbC, ADC, ADC",
    "ADC, AbC, ADC",
    "ABC, A--, ABC",
    "abC, DeC, DbC",
    "ABC, AAC, AAC"
  })
  void aSlotPassesOnlyToAMasterThatIsUpUnlessItHasNone(String before, String answer, String after) {
    assertThat(map(before).updatedBy(map(answer), it -> Character.isUpperCase(it.host().charAt(0))))
        .isEqualTo(map(after));
  }

  private static SlotMap map(String letters) {
    var masters = new TreeMap<Integer, Optional<Endpoint>>();
    for (int slot = 0; slot < letters.length(); slot++) {
      char letter = letters.charAt(slot);
      if (slot == 0 || letter != letters.charAt(slot - 1)) {
        masters.put(
            slot, letter == '-' ? Optional.empty() : Optional.of(new Endpoint("" + letter, 1)));
      }
    }
    return new SlotMap(masters, 0);
  }
}
