package nostr.sluice.app;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import nostr.sluice.config.load.Flag;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** Adds an option for each {@link Flag} that has one. */
final class FlagOptions implements IModelTransformer {
  @Override
  public CommandSpec transform(CommandSpec command) {
    for (Flag flag : EnumSet.complementOf(EnumSet.of(Flag.ADMIN_TOKEN))) {
      var option = OptionSpec.builder(flag.option()).type(String.class).order(-2);
      if (flag == Flag.SHADOW || flag == Flag.COMPRESSION) {
        option.arity("0..1").fallbackValue("true");
      }
      command.addOption(option.paramLabel(flag.valueLabel).description(flag.help).build());
    }
    return command;
  }

  static Map<Flag, String> givenTo(CommandSpec spec) {
    var flags = new EnumMap<Flag, String>(Flag.class);
    ParseResult parsed = spec.commandLine().getParseResult();
    for (Flag flag : Flag.values()) {
      if (parsed.hasMatchedOption(flag.option())) {
        flags.put(flag, parsed.matchedOptionValue(flag.option(), ""));
      }
    }
    return flags;
  }
}
