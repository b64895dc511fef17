package nostr.sluice.policy.key;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.CounterKey.SpentBy;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.CounterName;
import nostr.sluice.testing.NostrMessages;
import org.junit.jupiter.api.Test;

/** What every {@code per} key must keep to, also one that is added later. */
class CounterKeysTest {
  @Test
  void theKeysOfStoredCounterNamesKeepTheirOrder() {
    assertThat(CounterKeys.ALL)
        .map(CounterKey::name)
        .containsSubsequence("author", "pubkey", "ip", "subnet", "connection", "kind", "route");
  }

  /** Otherwise {@code per: [author, kind]} would skip the signature check. */
  @Test
  void aKeyThatAnyoneCanSpendComesAfterAllOthers() {
    assertThat(CounterKeys.ALL.get(0).spentBy()).isEqualTo(SpentBy.AUTHOR);
    assertThat(CounterKeys.ALL).map(key -> key.spentBy() == SpentBy.ANYONE).isSorted();
  }

  @Test
  void noTextInAnEventMakesAValueUnfitForARedisKey() {
    var secret = new FingerprintSecret(new ReplicaBroadcast());
    for (String text :
        List.of(
            "",
            "}a{b",
            "https://a.example/" + "x".repeat(99),
            "x" + CounterName.REPLAYS,
            "x".repeat(10_000))) {
      AdmissionRequest request = eventFilledWith(text);
      assertThat(CounterKeys.ALL)
          .allSatisfy(
              key ->
                  assertThat(key.valuesOf(request, "main", secret))
                      .as("the values of per: %s", key.name())
                      .map(value -> key.stored(value, secret))
                      .allMatch(stored -> stored.matches("[^{}]{1,64}"))
                      .noneMatch(stored -> stored.endsWith(CounterName.REPLAYS)));
    }
  }

  @Test
  void theManualExplainsEveryKey() throws IOException {
    List<String> rows = Files.readAllLines(Path.of("docs/limits.md"));
    assertThat(CounterKeys.ALL)
        .map(CounterKey::name)
        .filteredOn(name -> rows.stream().noneMatch(row -> row.startsWith("| `" + name + "` |")))
        .as("the keys that have no row in docs/limits.md")
        .isEmpty();
  }

  private static AdmissionRequest eventFilledWith(String text) {
    Signer author = Signer.random();
    var tags = Stream.of("a", "d", "e", "h", "p", "r", "t").map(tag -> List.of(tag, text)).toList();
    byte[] message = NostrMessages.event(author.sign(1, Instant.now(), tags, text)).getBytes(UTF_8);
    var client = new Client(IpAddress.parse("2001:db8::1").orElseThrow(), 64);
    client.authenticate(author.pubkey(), true);
    return AdmissionRequest.of(client, ClientMessage.parse(message), message.length);
  }
}
