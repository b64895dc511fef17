package nostr.sluice.config.load;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.WordList;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.CounterKey.Needs;
import nostr.sluice.policy.key.CounterKey.SpentBy;
import nostr.sluice.policy.key.CounterKeys;
import nostr.sluice.policy.key.PerContent;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.request.RequestType;

/** Reads what a rule counts by: its {@code per}, {@code min_length} and {@code share}. */
final class CounterKeyReader {
  private static final Set<String> SHARES = Set.of("ip", "subnet", "pubkey");
  private static final int MAX_MIN_LENGTH = 100_000;

  private CounterKeyReader() {}

  static CounterKey parse(String text) {
    if (text.matches("#?[a-zA-Z]")) {
      throw new IllegalArgumentException(
          "is unknown; did you mean `tag." + text.replace("#", "") + "`?");
    }
    return CounterKeys.ofTag(text)
        .orElseGet(() -> ValueParsers.oneOf(CounterKeys.ALL, CounterKey::name, text));
  }

  static List<CounterKey> per(Section rule, Set<RequestType> types) {
    rule.get("per").require("use " + WordList.or(CounterKeys.ALL.stream().map(CounterKey::name)));
    List<CounterKey> per = rule.get("per").each(text -> known(parse(text), types));
    Setting minLength = rule.get("min_length");
    if (!per.isEmpty() && per.stream().noneMatch(PerContent.class::isInstance)) {
      minLength.forbid("has an effect only with per: content");
    }
    var content =
        new PerContent(minLength.asInt(1, MAX_MIN_LENGTH).orElse(PerContent.DEFAULT_MIN_LENGTH));
    return CounterKeys.sorted(
        per.stream().map(key -> key instanceof PerContent ? content : key).toList());
  }

  static Optional<SingleValueKey> share(
      Setting setting, List<CounterKey> per, Set<RequestType> types) {
    List<CounterKey> choices =
        CounterKeys.ALL.stream().filter(key -> SHARES.contains(key.name())).toList();
    return setting.as(
        text -> {
          CounterKey share = known(ValueParsers.oneOf(choices, CounterKey::name, text), types);
          for (CounterKey key : per) {
            if (key.equals(share)
                || key.spentBy() == SpentBy.AUTHOR
                || key.spentBy() == SpentBy.CLIENT) {
              throw new IllegalArgumentException(
                  "has no effect, since a counter per %s has one sender already; use it with per: route, or tag.p"
                      .formatted(key.name()));
            }
          }
          return (SingleValueKey) share;
        });
  }

  private static CounterKey known(CounterKey key, Set<RequestType> types) {
    if (key.needs() == Needs.EVENT && !RequestType.areOnlyEvents(types)) {
      throw new IllegalArgumentException("exists only for events; use type: event, or per: ip");
    }
    if (key.needs() != Needs.NOTHING && RequestType.anyIsBeforeUpgrade(types)) {
      throw new IllegalArgumentException("is not known at connect or http; use per: ip");
    }
    return key;
  }
}
