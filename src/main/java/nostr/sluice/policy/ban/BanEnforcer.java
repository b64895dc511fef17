package nostr.sluice.policy.ban;

import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.SlidingWindow;
import nostr.sluice.limit.Store;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** Refuses banned clients, and counts the refusals that lead to a ban. It serves one event loop. */
public final class BanEnforcer {
  private final BanRegistry bans;
  private final Store store;

  public BanEnforcer(BanRegistry bans, Store store) {
    this.bans = bans;
    this.store = store;
  }

  /** The listener runs on any thread, whenever any replica makes a ban. */
  public void onBan(Runnable listener) {
    bans.onBan(listener);
  }

  /** Why this open connection must end, if it must. */
  public Optional<Verdict.Refusal> reasonToClose(Client client, String route) {
    return reasonToClose(client, route, () -> isExempt(client, client.exemptAuthor()));
  }

  /**
   * Whether the client is banned, and stays connected only to prove a key in {@code bans.except}.
   */
  public boolean mayProveExemptKey(Client client, String route) {
    return keysExempt()
        && reasonToClose(client, route).isPresent()
        && reasonToClose(client, route, () -> true).isEmpty();
  }

  public Optional<Verdict.Refusal> refusal(AdmissionRequest request, String route) {
    Optional<Verdict.Refusal> refusal = refusalOfAddress(request, route);
    return refusal.isPresent()
        ? refusal
        : bans.inForce().ofKeysOrMessage(request.client(), route, request.message());
  }

  /** Counts a refusal that is the client's fault, and bans its address at one too many. */
  public Future<Verdict> count(AdmissionRequest request, String route, Future<Verdict> verdict) {
    AutoBanSettings settings = bans.settings().orElse(null);
    if (settings == null) {
      return verdict;
    }
    return verdict.compose(
        given ->
            given instanceof Verdict.Refusal refusal && countsTowardsBan(request, route, refusal)
                ? charge(request.client(), settings, route, refusal).map(given)
                : verdict);
  }

  private Optional<Verdict.Refusal> reasonToClose(
      Client client, String route, BooleanSupplier isExempt) {
    return bans.inForce()
        .ofAddress(client, route, isExempt)
        .or(() -> bans.inForce().ofKeysOrMessage(client, route, null));
  }

  /**
   * A key in {@code bans.except} is not known at the handshake. So where there are such keys, a
   * banned address may connect and authenticate, and each other message must show one.
   */
  private Optional<Verdict.Refusal> refusalOfAddress(AdmissionRequest request, String route) {
    boolean keysExempt = keysExempt();
    if (request.type().isMessage() && !keysExempt) {
      // A ban closes the open sockets, so their messages need not look for one.
      return Optional.empty();
    }
    boolean mayProveKey =
        keysExempt && (request.type() == RequestType.CONNECT || request.type() == RequestType.AUTH);
    boolean byExemptAuthor = keysExempt && isByExemptAuthor(request);
    return bans.inForce()
        .ofAddress(
            request.client(),
            route,
            () ->
                mayProveKey
                    || isExempt(request.client(), null)
                    || (byExemptAuthor && isGenuine(request)));
  }

  private boolean countsTowardsBan(
      AdmissionRequest request, String route, Verdict.Refusal refusal) {
    return refusal.isClientFault()
        && !isExempt(request.client(), null)
        && bans.inForce().ofAddress(request.client(), route, () -> false).isEmpty()
        && !(isByExemptAuthor(request) && isGenuine(request));
  }

  private Future<ChargeResult> charge(
      Client client, AutoBanSettings settings, String route, Verdict.Refusal refusal) {
    // The end of the last ban is in the name, so the count starts afresh after each.
    Optional<Ban> previous = bans.last(client);
    long lastEnd = previous.map(ban -> ban.until().toEpochMilli()).orElse(0L);
    String counter = "refusals:{" + client.ip() + "}:" + lastEnd;
    var charge = new Charge(new SlidingWindow(settings.after()), counter, 1, OnFailure.LOCAL);
    return store
        .spend(ChargeRequest.of(charge))
        .onSuccess(
            result -> {
              if (result instanceof ChargeResult.Refused) {
                String reason = "over %s refusals on route %s".formatted(settings.after(), route);
                var origin = new BanOrigin(BanOrigin.Cause.AUTO, refusal.rule(), reason);
                bans.banAutomatically(client, previous, settings, origin);
              }
            });
  }

  /**
   * Whether the event names an exempt author, even with a bad signature. The first such author with
   * a good signature is stored in the client, so that a ban leaves its connection open.
   */
  private boolean isByExemptAuthor(AdmissionRequest request) {
    Client client = request.client();
    String author = request.author();
    if (author == null || !isExempt(client, author)) {
      return false;
    }
    if (!isExempt(client, client.exemptAuthor()) && isGenuine(request)) {
      client.setExemptAuthor(author);
    }
    return true;
  }

  private boolean keysExempt() {
    return bans.settings().filter(AutoBanSettings::exemptsKeys).isPresent();
  }

  private boolean isExempt(Client client, @Nullable String author) {
    return client.isReverseProxy()
        || bans.settings()
            .filter(settings -> Group.anyContains(settings.except(), client, author))
            .isPresent();
  }

  private static boolean isGenuine(AdmissionRequest request) {
    ClientMessage.WithEvent event = request.event();
    return event != null && event.verified().isPresent();
  }
}
