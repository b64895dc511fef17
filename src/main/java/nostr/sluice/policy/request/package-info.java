/** What a client asks for: to connect, to send a message, or to download. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.request;
