package nostr.sluice.config.error;

import java.util.regex.Pattern;

/** Keeps secrets out of text that repeats what an operator wrote. */
public final class SecretMasker {
  private static final Pattern SECRET =
      Pattern.compile(
          "(?<=://|\"[^\":]{0,64}:(?!//))[^\"]*(?=@)|(?<=password=)[^\"&]+|(?<=nsec1)[a-z0-9]+",
          Pattern.CASE_INSENSITIVE);

  private SecretMasker() {}

  /** Hides the credentials in a URL, and any nsec. */
  public static String masked(String text) {
    return SECRET.matcher(text).replaceAll("***");
  }
}
