/** The JSON API under {@code /api/}, and its authorization. See {@code docs/status.md}. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin.api;
