package nostr.sluice.proxy.address;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.RelayUrl;

/** Reads the client's address from Forwarded or a header like X-Forwarded-For, without DNS. */
final class ForwardedHeaderParser {
  private static final Pattern PARAMETER = Pattern.compile("(?:^|;)\\s*(\\w+)\\s*=([^;]*)");
  private static final Pattern WITH_PORT = Pattern.compile("\\[([^]]*)](?::\\w+)?|([\\d.]+):\\w+");

  /**
   * What one proxy says of its peer. Only the Forwarded header has a scheme and a host.
   *
   * @param forwards whether that peer named a client of its own
   */
  record Hop(IpAddress address, boolean forwards, Optional<String> proto, Optional<String> host) {}

  private ForwardedHeaderParser() {}

  /**
   * Reads the header of a trusted peer; empty if it is missing or malformed. Each proxy appends the
   * peer that it saw, so all to the left of an untrusted address may be forged.
   */
  static Optional<Hop> findClient(List<String> headerLines, ClientIpSettings settings) {
    // HTTP allows empty elements in a list.
    List<String> hops =
        Stream.of(withoutQuotedSeparators(String.join(",", headerLines)).split(",", -1))
            .filter(hop -> !hop.isBlank())
            .toList();
    Optional<Hop> client = Optional.empty();
    for (int i = hops.size() - 1; i >= 0; i--) {
      client = parse(hops.get(i), i > 0, settings.header());
      if (client.isEmpty() || !settings.trusts(client.get().address())) {
        break;
      }
    }
    return client;
  }

  /**
   * In Forwarded, a proxy may quote text that the client chose, such as its Host. Quotes are paired
   * from the right, so that a quote which the client left open cannot hide what the proxy wrote.
   */
  private static String withoutQuotedSeparators(String header) {
    char[] text = header.toCharArray();
    boolean quoted = false;
    for (int i = text.length - 1; i >= 0; i--) {
      if (text[i] == '"') {
        quoted = !quoted || (i > 0 && text[i - 1] == '\\');
      } else if (quoted && (text[i] == ',' || text[i] == ';')) {
        text[i] = ' ';
      }
    }
    return new String(text);
  }

  private static Optional<Hop> parse(String hop, boolean forwards, String header) {
    return address(parameter(hop, "for").orElse(unquoted(hop)), header)
        .map(
            address ->
                new Hop(
                    address,
                    forwards,
                    parameter(hop, "proto").filter(proto -> proto.matches("[A-Za-z]+")),
                    parameter(hop, "host").filter(host -> RelayUrl.host(host).isPresent())));
  }

  /** CloudFront always adds a port, and puts no brackets round an IPv6 address. */
  private static Optional<IpAddress> address(String node, String header) {
    Matcher withPort = WITH_PORT.matcher(node);
    if (withPort.matches()) {
      return IpAddress.parse(requireNonNullElse(withPort.group(1), withPort.group(2)));
    }
    return header.equalsIgnoreCase("CloudFront-Viewer-Address")
        ? beforePort(node).or(() -> IpAddress.parse(node))
        : IpAddress.parse(node).or(() -> beforePort(node));
  }

  private static Optional<IpAddress> beforePort(String node) {
    return IpAddress.parse(node.replaceFirst(":\\d{1,5}$", ""));
  }

  private static Optional<String> parameter(String hop, String name) {
    return PARAMETER
        .matcher(hop)
        .results()
        .filter(pair -> pair.group(1).equalsIgnoreCase(name))
        .map(pair -> unquoted(pair.group(2)))
        .findFirst();
  }

  private static String unquoted(String value) {
    return value.replace("\"", "").strip();
  }
}
