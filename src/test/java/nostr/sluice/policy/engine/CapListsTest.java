package nostr.sluice.policy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.cap.FilterLimitCap;
import nostr.sluice.policy.client.Client;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cap that is a list, whose first entry for the kind and the groups applies. */
class CapListsTest extends EngineFixture {
  private final Client bouncer = from("198.51.100.7");

  @Test
  void eventTagsCanSpareFollowLists() {
    cap("event_tags: [{ kinds: [3], max: none }, { kinds: [10000-19999], max: 3 }, 1]");

    assertThat(Stream.of(3, 10002, 1).map(kind -> send(withTags(kind, 4))))
        .containsExactly("ok", "invalid", "invalid");
    assertThat(Stream.of(3, 10002, 1).map(kind -> send(withTags(kind, 2))))
        .containsExactly("ok", "ok", "invalid");
  }

  @Test
  void connectionsPerIpCanSpareABouncer() {
    cap("connections_per_ip: [{ only: [members], max: 3 }, 1]");
    Future<?> open = Promise.promise().future();

    assertThat(Stream.generate(() -> connect(from("198.51.100.7"), open)).limit(4))
        .containsExactly("ok", "ok", "ok", "blocked");
    assertThat(Stream.generate(() -> connect(from("192.0.2.1"), open)).limit(2))
        .containsExactly("ok", "blocked");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{ only: members, min: 0 }, 200]",
        "[{ except: members, min: 200 }]",
        "{ except: members, max: 200 }"
      })
  void minPowCanSpareMembersButNotThoseWhoClaimToBe(String list) {
    cap("min_pow: " + list);

    assertThat(send(note(alice))).isEqualTo("ok");
    assertThat(send(bouncer, note(bob))).isEqualTo("ok");
    assertThat(send(note(bob))).isEqualTo("pow");
    assertThat(send(forged(note(alice)))).isEqualTo("invalid");
  }

  @Test
  void capsOnQueriesAndMessagesGoByTheClientsGroups() {
    cap("filters: [{ only: members, max: 2 }, 1], message_bytes: [{ only: members, max: 2MiB }]");
    String twoFilters = "[\"REQ\",\"a\",{},{}]";

    assertThat(send(authenticated(alice), twoFilters)).isEqualTo("ok");
    assertThat(send(twoFilters)).isEqualTo("blocked");
    assertThat(policy().maxBytesRead(bouncer)).isEqualTo(2 << 20);
    assertThat(policy().maxBytesRead(client)).isEqualTo(1 << 20);
  }

  @Test
  void theLowerOfFilterLimitAndDefaultLimitHolds() {
    cap("filter_limit: [{ only: members, max: 5000 }, 100], default_limit: 500");

    assertThat(
            Stream.of(bouncer, client)
                .map(each -> policy().caps().find(FilterLimitCap.class, each).orElseThrow()))
        .containsExactly(
            new FilterLimitCap(Optional.of(5000), Optional.of(500), false),
            new FilterLimitCap(Optional.of(100), Optional.of(100), false));
  }

  @Test
  void checkDescribesEachEntry() {
    cap("event_tags: [{ kinds: [3], max: none }, { except: members, max: 100 }]");

    assertThat(PolicyDescription.checks(policy()))
        .containsExactly(
            "no event_tags cap, for events of kind 3",
            "at most 100 tags in an event, not for members");
  }

  @Test
  void theNip11DocumentStatesTheMostThatAStrangerMaySend() {
    cap(
        "min_pow: [{ only: members, min: 0 }, { kinds: [1], min: 20 }, 8], event_tags: [{ except_kinds: [3], max: 9 }],"
            + " filters: [{ only: members, max: 50 }, 5]");
    RelayInfo info = RelayInfo.read(new ByteArrayInputStream("{}".getBytes(UTF_8))).orElseThrow();

    policy().caps().all().forEach(cap -> cap.advertise(info));

    assertThat(info.limitation())
        .hasToString("{\"max_filters\":5,\"min_pow_difficulty\":8,\"restricted_writes\":true}");
  }

  private void cap(String caps) {
    configure(
        "limits: [], caps: { " + caps + " }",
        "groups: { members: { ips: [198.51.100.7], pubkeys: ['" + alice.pubkey() + "'] } }");
  }

  private String withTags(int kind, int tags) {
    return event(alice.sign(kind, Instant.now(), Collections.nCopies(tags, List.of("t", "x")), ""));
  }
}
