package nostr.sluice.store.redis.topology;

import static org.assertj.core.api.Assertions.assertThat;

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
}
