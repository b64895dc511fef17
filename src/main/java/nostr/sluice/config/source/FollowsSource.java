package nostr.sluice.config.source;

import java.util.List;
import nostr.sluice.config.Upstream;
import nostr.sluice.limit.WordList;

/**
 * A web of trust: some keys, the keys that they follow, and so on.
 *
 * @param of the keys that it starts from, in hex, sorted
 * @param depth how many steps a member may be from them
 * @param minFollowers how many nearer members must follow a key that is beyond depth 1
 * @param relays where the follow lists are read; if none, at the routes' upstreams
 */
public record FollowsSource(
    List<String> of, int depth, int minFollowers, int maxKeys, List<Upstream> relays)
    implements GroupSource {

  @Override
  public String describe() {
    return "%s and their follows to depth %d%s, at most %d keys, read from %s"
        .formatted(
            of.size() == 1 ? "1 key" : of.size() + " keys",
            depth,
            minFollowers == 1 ? "" : " (beyond depth 1, with " + minFollowers + " followers)",
            maxKeys,
            relays.isEmpty()
                ? "the routes' relays"
                : WordList.and(relays.stream().map(Upstream::toString)));
  }

  @Override
  public List<String> initialKeys() {
    return of;
  }
}
