package nostr.sluice.policy;

/** Gives the policy that is in force for one client. A reload can change it at any time. */
public interface PolicySource {
  Policy policy();

  RuleListener listener();

  /** Whether a refusal by this step stands. In a dry run it does not, and is counted instead. */
  default boolean enforces(RuleListener.DryRunStep step) {
    boolean dryRun = policy().isDryRun();
    if (dryRun) {
      listener().onDryRunRefusal(step);
    }
    return !dryRun;
  }
}
