package nostr.sluice.proxy.session;

import static org.assertj.core.api.Assertions.assertThat;

import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.proxy.wire.WebSocketMessage;
import org.junit.jupiter.api.Test;

class ParsedMessageTest {
  @Test
  void theParsedFiltersOfAWaitingReqCountAsItsMemory() {
    String req = "[\"REQ\",\"feed\"" + ",{}".repeat(1_000) + "]";
    var client = new Client(IpAddress.parse("192.0.2.1").orElseThrow(), 64);
    var parsed = ParsedMessage.of(WebSocketMessage.text(req), client);
    assertThat(parsed.heldBytes()).isEqualTo(req.length());

    // This parses the filters, as the dispatcher does before it asks for the verdict.
    RequestedKinds.of(parsed.message());
    assertThat(parsed.heldBytes()).isGreaterThan(req.length() + 1_000 * 100L);
  }
}
