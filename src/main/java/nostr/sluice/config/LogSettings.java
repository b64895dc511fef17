package nostr.sluice.config;

import nostr.sluice.config.bind.Section;

/** The {@code log} section. */
public record LogSettings(Level level, Format format, Addresses addresses, boolean refusals) {
  public static final LogSettings DEFAULT =
      new LogSettings(Level.INFO, Format.TEXT, Addresses.FULL, false);

  /** The lowest level that is logged. */
  public enum Level {
    DEBUG,
    INFO,
    WARN,
    ERROR
  }

  /** Text is for people, and JSON for log collectors. */
  public enum Format {
    TEXT,
    JSON
  }

  /** How much of an IP address a line shows. */
  public enum Addresses {
    FULL,
    MASKED
  }

  public static LogSettings read(Section log) {
    return new LogSettings(
        log.get("level").asEnum(Level.class).orElse(DEFAULT.level),
        log.get("format").asEnum(Format.class).orElse(DEFAULT.format),
        log.get("addresses").asEnum(Addresses.class).orElse(DEFAULT.addresses),
        log.get("refusals").asBoolean().orElse(DEFAULT.refusals));
  }
}
