package nostr.sluice.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ZERO;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.RawEvent;
import nostr.sluice.policy.client.Client;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whose event a plugin gets next, and whose gives way when there is no room. */
class PluginQueueTest {
  private static final Event NOTE = read(RawEvent.NOTE.message());

  final AtomicLong nanos = new AtomicLong();
  final SuspectSenders suspects = new SuspectSenders(nanos::get);
  final PluginQueue queue = new PluginQueue(4 << 20);

  private static Event read(String message) {
    return ((ClientMessage.WithEvent) ClientMessage.parse(message.getBytes(UTF_8)))
        .verified()
        .orElseThrow();
  }

  private static Client from(String address) {
    return new Client(IpAddress.parse(address).orElseThrow(), 64);
  }

  private PluginRequest add(Client client) {
    return add(client, NOTE);
  }

  private PluginRequest add(Client client, Event event) {
    var question = new PluginRequest(client, event);
    queue.add(question);
    return question;
  }

  private Optional<PluginRequest> next() throws InterruptedException {
    return queue.next(suspects, ofHours(1), ZERO);
  }

  private List<PluginRequest> serveAll(Duration each) throws InterruptedException {
    var served = new ArrayList<PluginRequest>();
    for (Optional<PluginRequest> next = next(); next.isPresent(); next = next()) {
      served.add(next.get());
      queue.charge(each.toNanos());
      queue.answer(Optional.empty());
    }
    return served;
  }

  private static boolean isBusy(PluginRequest question) {
    return question.answer().getNow(Optional.empty()).equals(Optional.of(PluginRefusals.BUSY));
  }

  @ParameterizedTest
  @ValueSource(strings = {"192.0.2.1", "2001:db8:0:%x::1"})
  void aFloodOverManyConnectionsOrAddressesGivesWayAndTakesOneTurn(String address)
      throws InterruptedException {
    List<PluginRequest> flood =
        IntStream.range(0, 1_100).mapToObj(i -> add(from(address.formatted(i)))).toList();
    PluginRequest polite = add(from("198.51.100.1"));

    assertThat(flood).filteredOn(PluginQueueTest::isBusy).hasSize(1_100 - 1_023);
    assertThat(serveAll(ofMillis(1)).indexOf(polite)).isEqualTo(1);
  }

  @Test
  void aFloodingConnectionGivesWayToAnotherOnItsAddress() throws InterruptedException {
    Client flooder = from("192.0.2.1");
    List<PluginRequest> flood = IntStream.range(0, 1_024).mapToObj(i -> add(flooder)).toList();
    PluginRequest polite = add(from("192.0.2.1"));

    assertThat(flood).filteredOn(PluginQueueTest::isBusy).containsExactly(flood.get(1_023));
    assertThat(serveAll(ofMillis(1))).startsWith(flood.get(0), polite, flood.get(1));
  }

  @Test
  void paddingAndTagsCountTowardsTheBound() {
    Event padded = read(RawEvent.NOTE.message() + " ".repeat(1_000_000));
    Event tagged =
        read(RawEvent.NOTE.withTags("[" + "[\"t\"],".repeat(7_000) + "[\"t\"]]").message());

    for (Event large : List.of(padded, tagged)) {
      IntStream.range(0, 10).forEach(i -> add(from("192.0.2.1"), large));
      assertThat(queue.removeAll()).hasSizeBetween(3, 4);
    }
  }

  @Test
  void oneEventOfAnySizeFits() {
    queue.resize(1);

    assertThat(isBusy(add(from("192.0.2.1")))).isFalse();
    assertThat(isBusy(add(from("192.0.2.1")))).isTrue();
  }

  @Test
  void slowEventsGainNothingOverQuickOnes() throws InterruptedException {
    Client slow = from("192.0.2.1");
    Client quick = from("198.51.100.1");
    add(slow);
    next();
    queue.charge(ofHours(1).toNanos());
    queue.answer(Optional.empty());

    PluginRequest again = add(slow);
    List<PluginRequest> others = List.of(add(quick), add(quick), add(quick));
    assertThat(serveAll(ofMillis(1))).containsSequence(others).endsWith(again);
  }

  @Test
  void anEventPastTheTimeLimitIsRefusedAsBusy() throws InterruptedException {
    PluginRequest late = add(from("192.0.2.1"));

    assertThat(queue.next(suspects, ofSeconds(-1), ZERO)).isEmpty();
    assertThat(isBusy(late)).isTrue();
  }

  @Test
  void theNearerASenderIsToAFailureTheLaterItIsServed() throws InterruptedException {
    Client culprit = from("192.0.2.1");
    Client known = from("192.0.2.1");
    suspects.recordAnswer(SenderIdentity.of(known));
    suspects.blame(SenderIdentity.of(culprit));
    suspects.holdBack(ofMillis(500).toNanos());
    PluginRequest sameConnection = add(culprit);
    PluginRequest newConnection = add(from("192.0.2.1"));
    PluginRequest knownConnection = add(known);
    PluginRequest neighbour = add(from("192.0.2.2"));
    PluginRequest stranger = add(from("198.51.100.1"));

    assertThat(serveAll(ZERO)).containsExactly(stranger, neighbour, knownConnection);
    nanos.addAndGet(ofMillis(500).toNanos());
    assertThat(serveAll(ZERO)).containsExactly(newConnection, sameConnection);

    nanos.addAndGet(ofSeconds(60).toNanos());
    suspects.removeExpired();
    assertThat(suspects.rank(SenderIdentity.of(culprit))).isZero();
  }
}
