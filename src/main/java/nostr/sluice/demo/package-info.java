/** The relay and the clients of {@code sluice demo}. They use the proxy only through sockets. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.demo;
