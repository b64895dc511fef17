/** The JSON API under {@code /api/}, and its guard. {@code docs/status.md} describes both. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin.api;
