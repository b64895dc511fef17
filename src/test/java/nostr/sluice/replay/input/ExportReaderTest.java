package nostr.sluice.replay.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import nostr.sluice.nostr.Event;
import nostr.sluice.replay.ExportFixture;
import nostr.sluice.replay.input.ExportSummary.BadLineCause;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportReaderTest extends ExportFixture {
  private static final int MAX_CHARS = 1000;

  @TempDir Path temp;
  private long sortBytes = 1 << 20;
  private long maxVerified = Long.MAX_VALUE;
  private final List<ExportedEvent> events = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"1", "5000", "1000000"})
  void eventsComeInTheOrderOfTimeHoweverLittleMemoryTheSortHas(long bytes) throws IOException {
    sortBytes = bytes;
    LongStream.range(0, 100).forEach(second -> addNotes(ada, second, 1));
    lines.addAll(List.copyOf(lines.subList(0, 7)));
    Collections.shuffle(lines, new Random(1));

    ExportSummary summary = read(exportOf(bytes()));

    assertThat(events).extracting(event -> event.message().createdAt()).hasSize(100).isSorted();
    assertThat(events).allMatch(e -> lines.get((int) e.line() - 1).contains(e.message().id()));
    assertThat(summary)
        .isEqualTo(new ExportSummary(100, START, START.plusSeconds(99), true, 7, List.of(), null));
  }

  @Test
  void theTemporaryFileHasNoNameEvenWhileItIsRead() throws IOException {
    sortBytes = 1;
    addNotes(ada, 0, 3);

    ExportSummary summary =
        reader().read(exportOf(bytes()), MAX_CHARS, event -> assertThat(temp).isEmptyDirectory());

    assertThat(summary.events()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"none, the folder does not exist", "file, Not a directory"})
  void aTemporaryFolderThatTakesNoFileIsNamed(String name, String cause) throws IOException {
    Files.createFile(temp.resolve("file"));
    temp = temp.resolve(name);
    sortBytes = 1;
    addNotes(ada, 0, 2);

    assertThatThrownBy(() -> read(exportOf(bytes())))
        .hasMessageStartingWith("cannot write a temporary file in " + temp + ": " + cause)
        .hasMessageContaining("--temp-dir");
  }

  @Test
  void everyFormOfALineGivesTheMessageThatAClientSends() throws IOException {
    for (String form :
        List.of(
            "%s", "[\"EVENT\",%s]", "[\"EVENT\",\"a\\\",{\",%s]", " [ \"EVENT\" , \"\" , %s]\t")) {
      lines.add(form.replace("%s", note(ada, 0).json()));
    }

    assertThat(read(exportOf(bytes())).events()).isEqualTo(4);
    assertThat(events)
        .extracting(ExportedEvent::bytes)
        .containsOnly(("[\"EVENT\"," + lines.get(0) + "]").length());
  }

  @Test
  void lineEndsBlankLinesAndByteOrderMarksDoNotShiftTheNumbers() throws IOException {
    String text =
        "\uFEFF%s\r\n\r\n \n\uFEFF%s\r%s"
            .formatted(note(ada, 0).json(), note(ada, 1).json(), note(ada, 2).json());

    for (byte[] saved : List.of(text.getBytes(UTF_8), text.getBytes(UTF_16))) {
      events.clear();
      assertThat(read(exportOf(saved)).badLines()).isEmpty();
      assertThat(events).extracting(ExportedEvent::line).containsExactly(1L, 4L, 5L);
    }
  }

  @Test
  void eachBadLineIsNamedWithItsCauseAndTheRestIsRead() throws IOException {
    String good = note(ada, 0).json();
    lines.add(good.substring(0, 100));
    lines.add("[\"EOSE\",\"sub\"]");
    lines.add(good.replace("\"kind\":1", "\"kind\":70000"));
    lines.add("x".repeat(200_000));
    add(ada.sign(1, Instant.ofEpochSecond(START.toEpochMilli()), List.of(), "in milliseconds"));
    add(ada.sign(1, Instant.EPOCH, List.of(), "no time"));
    lines.add(good.replaceFirst("\"created_at\":\\d+", "\"created_at\":1e99"));
    lines.add(good.replace("number", "edited"));
    lines.add(forged(good));
    lines.add(good.replace("\"tags\":[]", "\"tags\":7"));
    lines.add(good);

    ExportSummary summary = read(exportOf(bytes()));

    assertThat(summary.badLines())
        .map(bad -> bad.firstLines() + " " + bad.cause())
        .containsExactly(
            "[1] it is not one whole JSON value",
            "[2] it is neither an event nor an EVENT message",
            "[3] an event's kind is a plain integer from 0 to 65535",
            "[4] it has more than 1000 characters",
            "[5, 6] created_at is not a second in the years 2020 to 2099",
            "[7] an event's created_at is a whole number of seconds, below 2^63",
            "[8] the id is not the hash of the event",
            "[9] the signature is wrong",
            "[10] an event's tags are an array of arrays");
    assertThat(events).extracting(ExportedEvent::line).containsExactly(11L);
    assertThat(summary.duplicates()).isZero();
  }

  @Test
  void allBadLinesAreCountedAndTheFirstTenAreNamed() throws IOException {
    LongStream.range(0, 30).forEach(age -> lines.add(forged(note(ada, -age).json())));

    assertThat(read(exportOf(bytes())).badLines())
        .containsExactly(
            new BadLineCause(
                "the signature is wrong", 30, LongStream.rangeClosed(1, 10).boxed().toList()));
  }

  @Test
  void ofALargeExportOnlyTheIdsAreChecked() throws IOException {
    maxVerified = 1;
    Event note = note(ada, 0);
    lines.addAll(List.of(forged(note.json()), note.json().replace("number", "edited")));

    assertThat(read(exportOf(bytes())).signaturesChecked()).isFalse();
    assertThat(events).extracting(ExportedEvent::line).containsExactly(1L);
  }

  @Test
  void joinedGzipFilesAreReadWholeEvenIfAPipePausesBetweenThem() throws IOException {
    var pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip((note(ada, 0).json() + "\n").getBytes(UTF_8))),
            new ByteArrayInputStream(gzip(note(ada, 1).json().getBytes(UTF_8))));

    assertThat(read(new Export("a pipe", pipe, 0)).events()).isEqualTo(2);
  }

  @Test
  void ofTruncatedGzipAllWholeLinesAreRead() throws IOException {
    addNotes(ada, 0, 50);
    byte[] packed = gzip(bytes());

    ExportSummary summary = read(exportOf(Arrays.copyOf(packed, packed.length - 60)));

    assertThat(summary.events()).isEqualTo(49);
    assertThat(summary.damage()).isEqualTo("the gzip data is cut short at line 50");
  }

  @Test
  void aWrongGzipChecksumIsReported() throws IOException {
    addNotes(ada, 0, 1);
    byte[] packed = gzip(bytes());
    packed[packed.length - 6]++;

    assertThat(read(exportOf(packed)).damage()).startsWith("the gzip data is damaged");
  }

  @Test
  void anotherCompressionIsNamed() {
    assertThatThrownBy(() -> read(exportOf(HexFormat.of().parseHex("28b52ffd0458"))))
        .hasMessageContainingAll("cannot read the export", "zstdcat");
  }

  private ExportSummary read(Export export) throws IOException {
    return reader().read(export, MAX_CHARS, events::add);
  }

  private ExportReader reader() {
    return new ExportReader(temp, sortBytes, maxVerified, Progress.NONE);
  }
}
