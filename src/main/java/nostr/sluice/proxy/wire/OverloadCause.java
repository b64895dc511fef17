package nostr.sluice.proxy.wire;

/** The resource that has run short when Sluice refuses a client, and the text that it gets. */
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
