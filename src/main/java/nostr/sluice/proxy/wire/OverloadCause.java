package nostr.sluice.proxy.wire;

/** What has run short when Sluice turns a client away, in the words that the client gets. */
public enum OverloadCause {
  MEMORY("out of memory; try again later"),
  DESCRIPTORS("too many connections; try again later");

  private final String reason;

  OverloadCause(String reason) {
    this.reason = reason;
  }

  public String reason() {
    return reason;
  }
}
