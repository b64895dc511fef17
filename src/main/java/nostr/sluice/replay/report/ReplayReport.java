package nostr.sluice.replay.report;

import nostr.sluice.replay.input.ExportSummary;

/** All that a replay found. The fields of these records are also the fields of the JSON report. */
public record ReplayReport(ExportSummary input, RouteResult route) {}
