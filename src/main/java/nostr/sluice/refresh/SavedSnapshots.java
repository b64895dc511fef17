package nostr.sluice.refresh;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.Snapshot;
import nostr.sluice.state.StateFolder;
import nostr.sluice.state.StateFormat;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each group's last good members in a file of the state folder.
 *
 * @param folder null keeps nothing
 */
record SavedSnapshots(@Nullable StateFolder folder) {
  private static final Logger LOG = LoggerFactory.getLogger(SavedSnapshots.class);
  private static final StateFormat FORMAT = new StateFormat("group", 1);

  /** Empty unless the saved members came from this source, and fit in this much heap. */
  Optional<Snapshot> load(String group, String sourceId, long maxBytes) {
    if (folder == null) {
      return Optional.empty();
    }
    return folder.read(
        fileName(group),
        FORMAT,
        (in, fileBytes) -> {
          if (!in.readUTF().equals(sourceId)) {
            LOG.info(
                "Group {} does not use its saved members, since its source has changed", group);
            return Optional.empty();
          }
          if (fileBytes > maxBytes) {
            LOG.warn(
                "Group {} has no memory for its saved members; raise -Xmx in JAVA_OPTS", group);
            return Optional.empty();
          }
          return Optional.of(read(in, group));
        });
  }

  void save(String group, String sourceId, Snapshot snapshot) throws IOException {
    if (folder != null) {
      folder.write(fileName(group), FORMAT, out -> write(out, sourceId, snapshot));
    }
  }

  private static void write(DataOutput out, String sourceId, Snapshot snapshot) throws IOException {
    out.writeUTF(sourceId);
    out.writeLong(snapshot.time().toEpochMilli());
    out.writeUTF(requireNonNullElse(snapshot.warning(), ""));
    out.writeInt(snapshot.versions().size());
    for (Map.Entry<String, String> version : snapshot.versions().entrySet()) {
      out.writeUTF(version.getKey());
      out.writeUTF(version.getValue());
    }
    snapshot.members().writeTo(out);
  }

  private static Snapshot read(DataInput in, String group) throws IOException {
    Instant time = Instant.ofEpochMilli(in.readLong());
    String warning = in.readUTF();
    var versions = new HashMap<String, String>();
    for (int left = in.readInt(); left > 0; left--) {
      versions.put(in.readUTF(), in.readUTF());
    }
    var members = new ListedGroup(group);
    members.readFrom(in);
    return new Snapshot(members, time, versions, warning.isEmpty() ? null : warning, null);
  }

  private static String fileName(String group) {
    return URLEncoder.encode(group, UTF_8) + ".group";
  }
}
