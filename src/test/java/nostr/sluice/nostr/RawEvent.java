package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;

/** A really signed event whose fields are given as JSON text, so that they can have any form. */
public record RawEvent(int kind, String createdAt, String tags, String content) {
  private static final String SECRET = "01".repeat(32);
  public static final String PUBKEY = Schnorr.pubkey(SECRET);
  public static final RawEvent NOTE = new RawEvent(1, "1700000000", "[]", "\"gm\"");

  public RawEvent withKind(int other) {
    return new RawEvent(other, createdAt, tags, content);
  }

  public RawEvent withCreatedAt(String json) {
    return new RawEvent(kind, json, tags, content);
  }

  public RawEvent withTags(String json) {
    return new RawEvent(kind, createdAt, json, content);
  }

  public RawEvent withContent(String json) {
    return new RawEvent(kind, createdAt, tags, json);
  }

  /** An EVENT whose id is the hash of the fields as they are written. */
  public String message() {
    return messageHashedAs(this);
  }

  public String messageHashedAs(RawEvent hashed) {
    String id =
        Sha256.hex(
            "[0,\"%s\",%s,%s,%s,%s]"
                .formatted(PUBKEY, hashed.createdAt, hashed.kind, hashed.tags, hashed.content));
    return """
    ["EVENT",{"id":"%s","pubkey":"%s","created_at":%s,"kind":%s,"tags":%s,"content":%s,"sig":"%s"}]\
    """
        .formatted(id, PUBKEY, createdAt, kind, tags, content, Schnorr.sign(id, SECRET));
  }

  static ClientMessage.WithEvent parse(String message) {
    return (ClientMessage.WithEvent) ClientMessage.parse(message.getBytes(UTF_8));
  }
}
