package nostr.sluice.nostr;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A relay's NIP-11 document. It is held as a tree, so that the fields which Sluice does not know
 * pass on unchanged. A field of the wrong type is replaced when Sluice has something to put there.
 */
public final class RelayInfo {
  public static final String MEDIA_TYPE = "application/nostr+json";
  public static final int MAX_BYTES = 1 << 20;

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .build();

  private final ObjectNode document;

  private RelayInfo(ObjectNode document) {
    this.document = document;
  }

  /** For a relay that has no document. */
  public static RelayInfo blank() {
    var info = new RelayInfo(JSON.createObjectNode());
    info.array("supported_nips").add(1).add(11);
    return info;
  }

  /** Empty unless the first {@link #MAX_BYTES} are a JSON object. */
  public static Optional<RelayInfo> read(InputStream in) {
    try {
      return JSON.readTree(in.readNBytes(MAX_BYTES)) instanceof ObjectNode document
          ? Optional.of(new RelayInfo(document))
          : Optional.empty();
    } catch (IOException notJson) {
      return Optional.empty();
    }
  }

  public byte[] toBytes() {
    try {
      return JSON.writeValueAsBytes(document);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The object in this field, which is made if it is missing. */
  public ObjectNode object(String field) {
    return document.withObject("/" + field, JsonNode.OverwriteMode.ALL, true);
  }

  /** The array at this path, such as {@code a/b}, which is made if it is missing. */
  public ArrayNode array(String path) {
    return document.withArray("/" + path, JsonNode.OverwriteMode.ALL, true);
  }

  public ObjectNode limitation() {
    return object("limitation");
  }

  /** Sets a limit, unless the relay's own is lower. Relays write 0 for no limit. */
  public void limitAtMost(String field, long max) {
    limitation().put(field, stated(field) > 0 ? Math.min(stated(field), max) : max);
  }

  public void limitAtLeast(String field, long min) {
    limitation().put(field, Math.max(stated(field), min));
  }

  public RelayQueryLimits queryLimits() {
    return new RelayQueryLimits(statedCount("default_limit"), statedCount("max_limit"));
  }

  public void addNip(int nip) {
    if (array("supported_nips").valueStream().noneMatch(each -> each.intValue() == nip)) {
      array("supported_nips").add(nip);
    }
  }

  /** Some relays list their NIPs as strings. */
  public void removeNip(int nip) {
    array("supported_nips").removeIf(each -> each.asText().equals(Integer.toString(nip)));
  }

  private OptionalInt statedCount(String field) {
    return stated(field) > 0
        ? OptionalInt.of((int) Math.min(stated(field), Integer.MAX_VALUE))
        : OptionalInt.empty();
  }

  /** 0 unless it is a number. */
  private long stated(String field) {
    return (long) document.path("limitation").path(field).doubleValue();
  }
}
