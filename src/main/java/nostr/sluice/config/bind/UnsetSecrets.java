package nostr.sluice.config.bind;

import java.util.ArrayList;
import java.util.List;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.limit.WordList;

/**
 * Reports the unset variables of a setting that may hold a secret, and puts a valid value in their
 * place, so that the other settings can still be checked.
 */
record UnsetSecrets(BindContext context, String standIn) {
  YamlNode replaceIn(YamlNode node, String path) {
    if (!(node instanceof YamlNode.Sequence list)) {
      return replace(node, path);
    }
    var items = new ArrayList<YamlNode>();
    for (YamlNode item : list.items()) {
      items.add(replace(item, path + "[" + items.size() + "]"));
    }
    return new YamlNode.Sequence(list.location(), items);
  }

  private YamlNode replace(YamlNode node, String path) {
    List<String> unset =
        node instanceof YamlNode.Scalar value ? context.variables().unsetIn(value) : List.of();
    if (unset.isEmpty()) {
      return node;
    }
    String needs =
        "%s: needs the variable%s %s"
            .formatted(path, unset.size() == 1 ? "" : "s", WordList.and(unset.stream()));
    if (context.secretsMayBeUnset()) {
      context.diagnostics().warning(node.location(), needs + ", so its value was not checked");
    } else {
      context
          .diagnostics()
          .problem(
              node.location(),
              needs + "; set that, or check the rest with `sluice check --without-secrets`");
    }
    return new YamlNode.Scalar(node.location(), standIn);
  }
}
