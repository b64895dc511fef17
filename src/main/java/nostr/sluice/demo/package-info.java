/**
 * The relay and the clients of {@code sluice demo}. They meet the proxy only through its sockets.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.demo;
