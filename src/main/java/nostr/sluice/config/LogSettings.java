package nostr.sluice.config;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.choice;

import nostr.sluice.config.bind.Section;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;

/** The {@code log} section. */
public record LogSettings(Level level, Format format, Addresses addresses, boolean refusals) {
  public static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Level> LEVEL =
      SECTION.withDefault("level", choice(Level.class), "info", "The lowest level that is logged.");
  private static final Definition<Format> FORMAT =
      SECTION.withDefault(
          "format", choice(Format.class), "text", "json writes one object on each line.");
  private static final Definition<Addresses> ADDRESSES =
      SECTION.withDefault(
          "addresses",
          choice(Addresses.class),
          "full",
          "masked shortens each IP address, as in 198.51.x.x.");
  private static final Definition<Boolean> REFUSALS =
      SECTION.withDefault(
          "refusals",
          BOOLEAN,
          "false",
          "Write a line for each refusal and ban, for tools such as fail2ban.");

  public static final LogSettings DEFAULT =
      new LogSettings(
          LEVEL.parsedDefault(),
          FORMAT.parsedDefault(),
          ADDRESSES.parsedDefault(),
          REFUSALS.parsedDefault());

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
        log.value(LEVEL), log.value(FORMAT), log.value(ADDRESSES), log.value(REFUSALS));
  }
}
