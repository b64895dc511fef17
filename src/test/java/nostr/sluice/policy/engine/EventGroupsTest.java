package nostr.sluice.policy.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import nostr.sluice.policy.client.Client;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Groups of {@code phrases} and of {@code min_pow}, whose members are events. */
class EventGroupsTest extends EngineFixture {
  private static final String GROUPS =
      "groups: {scams: {phrases: ['double your sats', 'yes, you won']}, workers: {min_pow: 8}}";
  private static final String SCAM = "Today only: D0UBLE yоur sats!";

  private String mined(IntPredicate difficulty) {
    return Stream.generate(() -> note(alice))
        .filter(note -> difficulty.test(request(client, note).event().difficulty()))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void anEventWithAPhraseIsBlockedAndItsSenderIsNot() {
    configure("block: [scams]", GROUPS);

    assertThat(reason(decide(client, Notes.by(alice, SCAM))))
        .isEqualTo("blocked: this content is not welcome here");
    assertThat(send(Notes.by(alice, "Yes"))).as("a comma parts no phrases").isEqualTo("ok");
    assertThat(send(req("a"))).isEqualTo("ok");
    assertThat(connect(client)).isEqualTo("ok");
  }

  @Test
  void theEscapesOfAProfileHideNoPhrase() {
    configure("block: [scams]", GROUPS);

    assertThat(send(Notes.by(alice, "{\"about\":\"hi\\ndouble\\n\\u0079our sats\"}")))
        .isEqualTo("blocked");
  }

  @Test
  void aBackslashInANoteThatLooksLikeJsonHidesNoPhrase() {
    configure("block: [scams]", GROUPS);

    assertThat(send(Notes.by(alice, "{ \\double your sats"))).isEqualTo("blocked");
  }

  @Test
  void aGroupThatNothingNamesOrAFileTakenForAPhraseGetsAWarning() throws IOException {
    Files.writeString(folder.resolve("p.txt"), "act now");

    configure("block: [used]", "groups: {idle: {min_pow: 8}, used: {phrases: p.txt}}");

    assertThat(config.warnings())
        .satisfiesExactlyInAnyOrder(
            warning -> assertThat(warning).contains("groups.idle: has no effect"),
            warning -> assertThat(warning).contains("phrases_file"));
  }

  @Test
  void tagsThatSluiceCannotReadAreNoWayRound() {
    UnaryOperator<String> unreadable =
        text -> Notes.by(alice, text).replace("\"tags\":[]", "\"tags\":[[\"x\",\"y\",1e2]]");

    configure("block: [scams], limits: []", GROUPS);
    assertThat(send(unreadable.apply(SCAM))).isEqualTo("invalid");

    configure("writers: [scams], limits: []", GROUPS);
    assertThat(send(unreadable.apply("no phrase"))).isEqualTo("restricted");

    for (String selector : List.of("only", "except")) {
      configure(
          "limits: [{name: %s, type: event, %<s: [scams], per: ip, rate: 1/hour}]"
              .formatted(selector),
          GROUPS);
      assertThat(send(client, 2, i -> unreadable.apply(SCAM)))
          .as(selector)
          .containsKey("rate-limited");
    }
  }

  @Test
  void aStrangerWithoutWorkIsNotBannedAndIsAskedToAuthenticateIfThatCouldHelp() {
    configure("writers: [workers, authenticated], limits: []", GROUPS + "\nbans: {after: 2/min}");
    String lazy = mined(bits -> bits < 8);

    assertThat(send(client, 9, i -> lazy)).containsOnlyKeys("pow");
    assertThat(connect(client)).isEqualTo("ok");

    client.setChallenge(Client.Challenge.TRUSTED);
    assertThat(send(lazy)).isEqualTo("auth-required");
  }

  @Test
  void aRuleOrACapCanSelectEventsByTheirGroup() {
    configure(
        "limits: [{name: r, type: event, only: [scams], per: route, rate: 1/hour}], caps: {content_length: [{except: [workers], max: 5}]}",
        GROUPS);
    assertThat(send(mined(bits -> bits >= 8))).isEqualTo("ok");
    assertThat(send(mined(bits -> bits == 7))).isNotEqualTo("ok");

    configure("limits: [{name: r, type: event, only: [scams], per: route, rate: 1/hour}]", GROUPS);
    assertThat(send(client, 3, i -> Notes.byNewKey(SCAM)))
        .isEqualTo(Map.of("ok", 1, "rate-limited", 2));
    assertThat(send(note(alice))).isEqualTo("ok");
  }

  @Test
  void proofOfWorkLetsAStrangerWriteAndAnIdThatOnlyClaimsItDoesNot() {
    configure("writers: [workers], limits: []", GROUPS);
    String lazy = mined(bits -> bits == 7);

    assertThat(send(mined(bits -> bits == 8))).isEqualTo("ok");
    assertThat(reason(decide(client, lazy))).isEqualTo("pow: difficulty 7 is less than 8");
    assertThat(send(lazy.replaceFirst("\"id\":\"..", "\"id\":\"00"))).isEqualTo("invalid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16"})
  void aFileHasAPhraseOnEachLine(String encoding) throws IOException {
    Files.writeString(
        folder.resolve("p.txt"),
        "# a comment\r\n\r\n#freebtc\r\n 免费代币 \r\ndouble your sats",
        Charset.forName(encoding));
    configure("block: [scams]", "groups: {scams: {phrases: [act now], phrases_file: p.txt}}");

    assertThat(config.policy().groups().get(0).size()).hasValue(4);
    assertThat(
            Stream.of(SCAM, "#FreeBTC", "领取免费代币", "Act now!")
                .map(text -> send(Notes.byNewKey(text))))
        .containsOnly("blocked");
    assertThat(send(Notes.byNewKey("a comment"))).isEqualTo("ok");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      readers: [g]                                            | min_pow: 8                 | is a group of events
      queue: {first: [g]}                                     | min_pow: 8                 | is a group of events
      limits: [{name: r, type: req, per: ip, only: g, rate: 1/s}] | phrases: [a]           | is a group of events
      caps: {subscriptions: [{only: g, max: 1}]}              | phrases: [a]               | is a group of events
      block: [g]                                              | phrases: ["!?"]            | has no letter or digit
      block: [g]                                              | phrases: {file: p.txt}     | name a file with phrases_file
      block: [g]                                              | phrases: [a], min_pow: 8   | mixes sources
      block: [g]                                              | phrases_file: bad.txt      | bad.txt:2: the line is not UTF-8
      """)
  void aGroupThatCannotWorkIsRefused(String route, String group, String problem)
      throws IOException {
    Files.writeString(folder.resolve("bad.txt"), "fine\ncaf\u00e9 now", ISO_8859_1);

    assertThatThrownBy(() -> configure(route, "groups: {g: {" + group + "}}"))
        .hasMessageContaining(problem);
  }
}
