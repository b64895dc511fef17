package nostr.sluice.policy.engine;

import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.headroom.Headroom;
import nostr.sluice.policy.headroom.HeadroomReport;
import nostr.sluice.testing.NostrMessages;

/** The engine with a headroom that follows the config, and takes the same sample in each run. */
abstract class HeadroomFixture extends EngineFixture {
  private Headroom headroom = new Headroom(clock, 64 << 20, 1);

  /** To be called before the first config. */
  void measureWithin(long bytes) {
    headroom = new Headroom(clock, bytes, 1);
  }

  @Override
  void configure(String route, String others) {
    super.configure(route, others);
    headroom.update(Map.of(policy().route(), policy().rules().all()));
  }

  @Override
  public Headroom headroom() {
    return headroom;
  }

  HeadroomReport report(int rule) {
    return headroom.report(policy().rules().all().get(rule)).orElseThrow();
  }

  boolean hasReport(int rule) {
    return headroom.report(policy().rules().all().get(rule)).isPresent();
  }

  /** The first rule's suggestion, as settings in YAML's flow style. */
  String suggestion() {
    var limit = report(0).suggestion();
    return "rate: " + limit.rate() + (limit.burst() == null ? "" : ", burst: " + limit.burst());
  }

  /** Another address for each number. */
  static Client sender(int number) {
    return from("10.%d.%d.%d".formatted(number >> 16, (number >> 8) & 255, number & 255));
  }

  /** Dated by the fake clock. */
  String noteNow(Signer author, List<List<String>> tags, String text) {
    return NostrMessages.event(author.sign(1, clock.instant(), tags, text));
  }
}
