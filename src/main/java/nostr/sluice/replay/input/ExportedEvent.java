package nostr.sluice.replay.input;

import nostr.sluice.nostr.ClientMessage;

/**
 * An event of an export, as a client would have sent it.
 *
 * @param line its number in the export
 * @param bytes the size of the message
 */
public record ExportedEvent(long line, ClientMessage.WithEvent message, int bytes) {}
