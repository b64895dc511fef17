/** The Nostr protocol: messages, events, signatures and replies. Knows no sockets and no Vert.x. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.nostr;
