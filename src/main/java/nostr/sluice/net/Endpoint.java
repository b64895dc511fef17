package nostr.sluice.net;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port, to listen on or to connect to. A listener on port 0 takes any free port. */
public record Endpoint(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]*)):(\\d{1,9})");

  public static Endpoint parse(String text) {
    if (text.matches("\\d+")) {
      throw new IllegalArgumentException(
          "has no address; try 127.0.0.1:%s, or 0.0.0.0:%<s for all interfaces".formatted(text));
    }
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "is not an address and a port; try 127.0.0.1:7447 or \"[::1]:7447\"");
    }
    int port = Integer.parseInt(form.group(3));
    if (port > 65535) {
      throw new IllegalArgumentException("has too high a port; ports end at 65535");
    }
    String host = requireNonNullElse(form.group(1), form.group(2));
    return new Endpoint(host.isEmpty() ? "0.0.0.0" : host, port);
  }

  public Endpoint withPort(int other) {
    return new Endpoint(host, other);
  }

  /** Whether a server that listens here does so on every interface. */
  public boolean isWildcard() {
    return host.equals("0.0.0.0") || host.equals("::");
  }

  /** As in a Host header or a URL: without the port, if that is the usual one. */
  public String authority(boolean tls) {
    return toString().replaceFirst(tls ? ":443$" : ":80$", "");
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
