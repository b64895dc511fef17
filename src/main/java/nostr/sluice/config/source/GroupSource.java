package nostr.sluice.config.source;

import java.util.List;

/** Where a group that fills itself gets its members. */
public sealed interface GroupSource permits UrlSource, FollowsSource {
  /** Whom the group holds, in words that follow "holds". They give away no secret. */
  String describe();

  /** The keys that are members even before the first load. */
  default List<String> initialKeys() {
    return List.of();
  }
}
