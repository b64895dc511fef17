package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.choice;
import static nostr.sluice.config.bind.ValueTypes.number;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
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

  private static final ValueType<CounterKey> KEY =
      ValueType.of(choice(CounterKeys.ALL, CounterKey::name).shape(), CounterKeyReader::parse)
          .or(new Shape.TextLike("[tT][aA][gG]\\.[A-Za-z0-9_-]+", "another tag such as tag.e"));

  static final SectionDefinition SECTION = new SectionDefinition();
  static final Definition<CounterKey> PER =
      SECTION.optional(
          "per",
          KEY.list(),
          "What has a counter of its own. Several keys count each combination. Required.");
  private static final Definition<Integer> MIN_LENGTH =
      SECTION.withDefault(
          "min_length",
          number(1, MAX_MIN_LENGTH),
          Integer.toString(PerContent.DEFAULT_MIN_LENGTH),
          "With per: content, texts with fewer letters are skipped.");
  static final Definition<CounterKey> SHARE =
      SECTION.optional(
          "share",
          choice(
              CounterKeys.ALL.stream().filter(key -> SHARES.contains(key.name())).toList(),
              CounterKey::name),
          "When a shared counter runs short, its heaviest senders by this key are refused first.");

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
    rule.get(PER).require("use " + WordList.or(CounterKeys.ALL.stream().map(CounterKey::name)));
    List<CounterKey> per = rule.get(PER).each(text -> known(PER.parse(text), types));

    if (!per.isEmpty() && per.stream().noneMatch(PerContent.class::isInstance)) {
      rule.get(MIN_LENGTH).forbid("has an effect only with per: content");
    }
    var content = new PerContent(rule.value(MIN_LENGTH));
    return CounterKeys.sorted(
        per.stream().map(key -> key instanceof PerContent ? content : key).toList());
  }

  static Optional<SingleValueKey> share(
      Section rule, List<CounterKey> per, Set<RequestType> types) {
    return rule.get(SHARE)
        .as(
            text -> {
              CounterKey share = known(SHARE.parse(text), types);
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
