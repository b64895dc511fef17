package nostr.sluice.admin.api;

import static java.util.Comparator.comparingLong;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.metrics.RelayTimeTable;
import org.jspecify.annotations.Nullable;

/** {@code GET /api/relay-time}: the addresses that have lately used most of a relay's time. */
record RelayTimeHandler(ApiContext sluice) {
  private static final int DEFAULT_LIMIT = 20;

  record RelayTimeJson(List<AddressTimeJson> addresses) {}

  record AddressTimeJson(
      String ip,
      String route,
      long millis,
      double share,
      long reads,
      @Nullable CostliestJson costliest) {}

  record CostliestJson(long millis, String shape) {}

  RelayTimeJson list(ApiParameters parameters) {
    return new RelayTimeJson(
        sluice.config().get().routes().stream()
            .flatMap(route -> addresses(route.name()))
            .sorted(comparingLong(AddressTimeJson::millis).reversed())
            .limit(parameters.limit(DEFAULT_LIMIT))
            .toList());
  }

  private Stream<AddressTimeJson> addresses(String route) {
    RelayTimeTable table = sluice.metrics().route(route).queue().users().recent();
    return table.heaviestFirst().stream()
        .map(
            row ->
                new AddressTimeJson(
                    row.address(),
                    route,
                    NANOSECONDS.toMillis(row.nanos()),
                    Math.round(1e3 * row.nanos() / Math.max(1, table.totalNanos())) / 1e3,
                    row.reads(),
                    row.shape().isEmpty()
                        ? null
                        : new CostliestJson(
                            NANOSECONDS.toMillis(row.costliestNanos()), row.shape())));
  }
}
