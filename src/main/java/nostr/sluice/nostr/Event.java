package nostr.sluice.nostr;

import java.util.List;
import java.util.Optional;

/**
 * A whole NIP-01 event.
 *
 * @param createdAt as it was signed, so any long: compare it, and do not add to it
 * @param tags a tag's name and value are strings; a later member may also be a list, a map, or
 *     another JSON value
 * @param messageBytes the size of the message that it came in, or 0 if it was made here
 */
public record Event(
    String id,
    String pubkey,
    long createdAt,
    int kind,
    List<? extends List<?>> tags,
    String content,
    String sig,
    int messageBytes) {

  public static final int MAX_KIND = 65535;

  /** The value of the first tag with this name. */
  public Optional<String> tag(String name) {
    return tags.stream()
        .filter(tag -> tag.size() > 1 && tag.get(0).equals(name))
        .map(tag -> (String) tag.get(1))
        .findFirst();
  }

  public String json() {
    var out = new StringBuilder("{\"id\":\"").append(id).append("\",\"pubkey\":\"").append(pubkey);
    out.append("\",\"created_at\":").append(createdAt).append(",\"kind\":").append(kind);
    NostrJson.write(tags, JsonEscaping.JSON, out.append(",\"tags\":"));
    NostrJson.quote(content, JsonEscaping.JSON, out.append(",\"content\":"));
    return out.append(",\"sig\":\"").append(sig).append("\"}").toString();
  }

  /** Each {@link JsonEscaping} is tried, but only where it could give another text. */
  boolean hasValidId() {
    String usual = serialized(JsonEscaping.JSON);
    return id.equals(Sha256.hex(usual))
        || (usual.contains("\\u00") && id.equals(hash(JsonEscaping.NIP_01)))
        || (usual.indexOf(JsonEscaping.DELETE) >= 0 && id.equals(hash(JsonEscaping.STRFRY)));
  }

  String hash(JsonEscaping escaping) {
    return Sha256.hex(serialized(escaping));
  }

  private String serialized(JsonEscaping escaping) {
    var out = new StringBuilder(content.length() + 256).append("[0,\"").append(pubkey);
    out.append("\",").append(createdAt).append(',').append(kind).append(',');
    NostrJson.write(tags, escaping, out);
    NostrJson.quote(content, escaping, out.append(','));
    return out.append(']').toString();
  }
}
