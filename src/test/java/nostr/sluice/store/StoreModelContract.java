package nostr.sluice.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;

/** A store must make the same decisions as the {@link ReferenceModel}, with the same waits. */
public abstract class StoreModelContract {
  /** A store that holds nothing yet. */
  protected abstract Function<ChargeRequest, ChargeResult> emptyStore(LongSupplier clock);

  @Property(tries = 100, seed = "20250607")
  public void decidesAsTheModelDoes(@ForAll("runs") List<RandomCharges.Step> run) {
    var clock = new AtomicLong(1_800_000_000_000L);
    var model = new ReferenceModel();
    Function<ChargeRequest, ChargeResult> store = emptyStore(clock::get);
    for (RandomCharges.Step step : run) {
      long now = clock.addAndGet(step.pauseMillis());
      assertThat(store.apply(step.chargeRequest()))
          .as("%s", step)
          .isEqualTo(model.spend(step.chargeRequest(), now));
    }
  }

  @Provide
  public Arbitrary<List<RandomCharges.Step>> runs() {
    return RandomCharges.runs();
  }
}
