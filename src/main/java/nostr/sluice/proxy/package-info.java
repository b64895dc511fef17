/**
 * The client port, and the connections to the relay. A connection goes through these steps, all on
 * one event loop:
 *
 * <ol>
 *   <li>{@code inbound} reads its PROXY header, TLS and HTTP request. From the accept on, it counts
 *       against the bounds in {@code descriptors} and {@code memory}.
 *   <li>{@code AdmissionHandler} finds the route ({@code routing}) and the client's real address
 *       ({@code address}), and asks the policy engine for a verdict.
 *   <li>{@code upstream} connects an admitted request to the relay.
 *   <li>A plain request is forwarded by {@code http}; {@code info} amends the NIP-11 document, and
 *       {@code management} answers NIP-86 calls.
 *   <li>A WebSocket is opened by {@code upgrade}, first with the relay and then with the client.
 *       Then {@code session} handles its messages, on the framing of {@code wire}. Its reads wait
 *       for their turn in {@code queue}.
 * </ol>
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy;
