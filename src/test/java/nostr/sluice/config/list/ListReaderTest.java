package nostr.sluice.config.list;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import nostr.sluice.config.list.ListReport.Message;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.ListedGroup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A list reads as it was published, or the cause is named. $N and $H are one key; $O is another.
 */
class ListReaderTest {
  private static final String NPUB =
      "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg";
  private static final String HEX =
      "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e";

  private final ListedGroup listedGroup = new ListedGroup("test");

  private static String filled(String text) {
    return text.replace("$N", NPUB).replace("$H", HEX).replace("$O", "ab".repeat(32));
  }

  private ListReport read(byte[] list) throws IOException {
    ListReport report = ListReader.read(new ByteArrayInputStream(list), listedGroup, 1 << 20);
    listedGroup.compact();
    return report;
  }

  private ListReport read(String list) throws IOException {
    return read(filled(list).getBytes(UTF_8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# keys\r\n\r\n  $N  # Ada\r",
        "\uFEFF$H\n\uFEFF$H",
        "nostr:$N",
        "$N Ada Lovelace",
        "\"$N\",\n",
        "$N,$H,Ada",
        "Ada;$N\n;$H",
        "pubkey\n$N",
        "pubkey,name\n$N,Ada",
        "Our members\n\nName;Public key;Invited by\n\"Lovelace; \"\"Ada\"\"\nof #1\";$N;$O\n;;\n",
        "name\tnpub\taddress\nAda #1\t$N\tada@example.com",
        "[\"$N\"]",
        "[\n  \"$H\",\n]",
        "{\"names\":{\"ada\":\"$H\"}}",
        "{\"relays\":{\"$O\":[\"wss://r\"]},\"names\":{\"_\":\"$H\",\"relays\":\"$H\"}}",
        "// exported\n{\"updated\":NaN,\"members\":[\"$N\"]}",
        "[{\"id\":\"$O\",\"pubkey\":\"$H\",\"npub\":\"$N\",\"address\":\"ada@example.com\"}]",
        "{\"result\":[{\"pubkey\":\"$H\",\"reason\":\"spam\"}],\"error\":null}"
      })
  void aListOfOneKey(String list) throws IOException {
    assertThat(read(list))
        .extracting(ListReport::problems, ListReport::warnings)
        .containsOnly(List.of());
    assertThat(List.of(listedGroup.keyCount(), listedGroup.rangeCount())).containsExactly(1, 0);
    assertThat(listedGroup.lists(null, HEX)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "; A list (c) its makers\n; Expires: soon\n192.0.2.0/24 ; SBL1\n2001:db8::/32;SBL2",
        "#\n# ipv4 hash:net ipset\n#\n192.0.2.0 / 24\n2001:db8::/32",
        "[2001:db8::]/32\n192.0.2.0/24\t5",
        "network,first_seen\n192.0.2.0/24,2024-01-01\n2001:db8::/32,",
        "{\"cidr\":\"192.0.2.0/24\",\"sblid\":\"SBL1\"}\n{\"cidr\":\"2001:db8::/32\"}\n{\"type\":\"metadata\",\"records\":2}",
        "{\"result\":{\"ipv4_cidrs\":[\"192.0.2.0/24\"],\"ipv6_cidrs\":[\"2001:db8::/32\"],\"etag\":\"a8e4\"},\"success\":true,\"errors\":[]}",
        "{\"prefixes\":[{\"ip_prefix\":\"192.0.2.0/24\"}],\"ipv6_prefixes\":[{\"ipv6_prefix\":\"2001:db8::/32\"}]}"
      })
  void aListOfTwoRanges(String list) throws IOException {
    assertThat(read(list))
        .extracting(ListReport::problems, ListReport::warnings)
        .containsOnly(List.of());
    assertThat(List.of(listedGroup.keyCount(), listedGroup.rangeCount())).containsExactly(0, 2);
    assertThat(List.of("192.0.2.0/24", "2001:db8::/32"))
        .map(IpRange::parse)
        .allMatch(listedGroup::hasRange);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "; none", "pubkey,name", "[]", "{\"names\":{}}", "{\"members\":[]}"})
  void aListMayBeEmpty(String list) throws IOException {
    assertThat(read(list)).isEqualTo(new ListReport(0, List.of(), List.of()));
  }

  @Test
  void jsonMayBeUtf16() throws IOException {
    assertThat(read(filled("\uFEFF[\"$N\"]").getBytes(UTF_16LE)).entries()).isOne();
  }

  @Test
  void aCommentMayHaveAnyLength() throws IOException {
    assertThat(read("$N #" + "x".repeat(100_000) + "\n$O").entries()).isEqualTo(2);
  }

  @Test
  void aHeaderInOtherWordsIsSkippedWithAWarning() throws IOException {
    ListReport report = read("Name;Schlüssel\nAda;$N");
    assertThat(report.entries()).isOne();
    assertThat(report.warnings()).singleElement().asString().contains("skipped as a header");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          $N,$O                             | 1 | has several keys or addresses
          192.0.2.0 - 192.0.2.255           | 1 | has several keys or addresses
          192.0.2.0-192.0.2.255             | 1 | write it with a prefix
          192.0.2.0,24                      | 1 | prefix length apart
          ip,netmask\\n192.0.2.0,24         | 1 | takes two columns
          0.0.0.0 ads.example               | 1 | hosts file
          npub1typo,$O                      | 1 | is a mistyped npub
          $N,Ada\\nBob,$O                   | 2 | another column
          Members\\n$N                      | 1 | start a comment with #
          ada@example.com                   | 1 | names are not looked up
          <!DOCTYPE html>                   | 1 | looks like a web page
          pubkey,name\\n,Ada                | 2 | nothing in the column pubkey
          pubkey,ip\\n$N,192.0.2.1          | 2 | two different entries
          pubkey,name\\n$N,"Ada\\n$O,"Bob"  | 2 | a quote opens here
          ["$N",\\n"npub1typo"]             | 2 | is a mistyped npub
          {"members":["Ada","$N"]}          | 1 | "Ada" must be an npub
          ["$N",                            | 1 | not valid JSON
          {"allow":["$N"],"deny":["$O"]}    | 1 | under both "allow" and "deny"
          [{"pubkey":"$H"},{"pubky":"$O"}]  | 1 | is not in a field that is known
          {"$H":"Ada"}                      | 1 | is not in a field that is known
          [{"mask":24,"ip":"192.0.2.0"}]    | 1 | takes two fields
          [{"ip":"192.0.2.0","prefix":24}]  | 1 | takes two fields
          {"success":false,"errors":[]}     | 0 | no array of entries
          {"kind":3,"pubkey":"$H","tags":[["p","$O"]],"content":""} | 1 | is a Nostr event
          """)
  void whatCouldBeMisreadIsNamed(String list, int line, String cause) throws IOException {
    Message problem = read(list.translateEscapes()).problems().get(0);
    assertThat(problem.text()).contains(cause);
    assertThat(problem.line()).isEqualTo(line);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``            | x       | over 64 KiB long
          ["            | x       | too long a value
          ``            | {"a":   | nested too deeply
          ip,a\\n::1,"  | x\\n    | a quote opens here
          """)
  void anEndlessStreamIsRefused(String start, String repeated, String cause) throws IOException {
    byte[] head = start.translateEscapes().getBytes(UTF_8);
    byte[] body = repeated.translateEscapes().getBytes(UTF_8);
    var endless =
        new InputStream() {
          private int at;

          @Override
          public int read() {
            return at < head.length ? head[at++] : body[(at++ - head.length) % body.length];
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            for (int i = 0; i < length; i++) {
              bytes[offset + i] = (byte) read();
            }
            return length;
          }
        };
    assertThat(ListReader.read(endless, listedGroup, 1 << 20).problems())
        .singleElement()
        .asString()
        .contains(cause);
  }

  @Test
  void repeatsTakeNoRoom() throws IOException {
    assertThat(read("::1\n::2\n".repeat(100_000)).problems()).isEmpty();
    assertThat(listedGroup.rangeCount()).isEqualTo(2);
  }
}
