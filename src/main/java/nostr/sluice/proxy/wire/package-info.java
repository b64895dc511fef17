/**
 * WebSocket framing (RFC 6455 and 7692) on raw channels. Knows no Nostr beyond a message's first
 * bytes.
 *
 * <p>A library's WebSocket API hands over one frame at a time, which costs the relay's bulk output
 * four to six times the CPU of forwarding whole buffers. The tests hold this code to Netty's codec.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.wire;
