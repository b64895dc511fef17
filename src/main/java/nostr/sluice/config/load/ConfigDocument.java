package nostr.sluice.config.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.config.load.SluiceVariables.CONFIG;
import static nostr.sluice.config.load.SluiceVariables.CONFIG_TEXT;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.config.yaml.YamlParser;

/** Where the YAML of a config comes from, before the flags are applied to it. */
sealed interface ConfigDocument {
  /** Empty if there is no usable YAML. The context's diagnostics then say why. */
  Optional<YamlNode> parse(BindContext context, LoadMemoryBudget budget);

  /** What a relative path starts from: the working directory, unless there is a file. */
  default Path folder() {
    return Path.of("");
  }

  /** Flags and variables make the whole config. */
  record None() implements ConfigDocument {
    @Override
    public Optional<YamlNode> parse(BindContext context, LoadMemoryBudget budget) {
      return Optional.of(new YamlNode.Blank(new SourceLocation("sluice", 0)));
    }
  }

  /** A file, which each load reads again. */
  record InFile(Path file) implements ConfigDocument {
    @Override
    public Optional<YamlNode> parse(BindContext context, LoadMemoryBudget budget) {
      return YamlParser.parse(context.watch(file), context.diagnostics(), budget);
    }

    @Override
    public Path folder() {
      return requireNonNullElse(file.toAbsolutePath().getParent(), Path.of(""));
    }
  }

  /** The text of {@code SLUICE_CONFIG_TEXT}, whose name takes the place of a file's in messages. */
  record InVariable(String text) implements ConfigDocument {
    @Override
    public Optional<YamlNode> parse(BindContext context, LoadMemoryBudget budget) {
      if (text.indexOf('\uFFFD') >= 0) {
        return refuse(
            context, "has characters that Java cannot read in this locale; set LC_ALL=C.UTF-8");
      }
      if (text.strip().matches("[\\w-]+:[^\"'\n]*\\\\n.*")) {
        return refuse(
            context, "has \\n in place of line breaks; use real ones, or write JSON on one line");
      }
      try {
        var bytes = new ByteArrayInputStream(text.getBytes(UTF_8));
        Optional<YamlNode> root =
            YamlParser.parse(CONFIG_TEXT, bytes, context.diagnostics(), budget);
        return root.filter(YamlNode.Scalar.class::isInstance).isPresent()
            ? refuse(
                context,
                "must hold the config itself, with no quotes around it; name a file with " + CONFIG)
            : root;
      } catch (IllegalArgumentException | IOException e) {
        return refuse(context, String.valueOf(e.getMessage()));
      }
    }

    private Optional<YamlNode> refuse(BindContext context, String problem) {
      context.diagnostics().problem(new SourceLocation(CONFIG_TEXT, 0), problem);
      return Optional.empty();
    }

    /** Leaves out the text, which may hold secrets. */
    @Override
    public String toString() {
      return CONFIG_TEXT;
    }
  }
}
