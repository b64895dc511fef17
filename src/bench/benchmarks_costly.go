package main

import (
	"fmt"
	"slices"
	"time"
)

// The benchmarks of costly reads, on a real relay. Q is the time of one costly query.

// A costlyBench holds what those benchmarks share.
type costlyBench struct {
	*testbed
	sqlite   *sqliteRelay
	sluice   proxy
	defaults route   // through Sluice
	compared []route // direct, the defaults, and maybe the baseline's defaults
	q        float64 // in ms
}

func benchCostly(tb *testbed) {
	events := 100_000 / tb.divisor
	b := costlyBench{testbed: tb, sqlite: tb.startSqliteRelay(events)}
	defer func() { b.sqlite.stop() }()
	b.compared = []route{b.sqlite.direct()}
	for _, p := range tb.startSluicesFrom("sluice-costly.yaml", configValues{Relay: b.sqlite.address}) {
		b.compared = append(b.compared, route{p.name + ", defaults", p, "/defaults"})
	}
	b.defaults = b.compared[1]
	b.sluice = b.defaults.proxy

	b.q = b.medianWait(costlyFilter)
	printTable(fmt.Sprintf("One REQ to an idle @nostr-relay/core on SQLite, with %d events", events), []result{
		{"costly: Q", measurements{medianWait: b.q}},
		{"cheap", measurements{medianWait: b.medianWait(cheapFilter)}},
	}, medianWait)
	// This comes first, since it also warms Sluice up.
	b.loneClient()
	b.oneBurst()
	b.fewAddresses()
	b.manyAddresses()
}

func (b costlyBench) medianWait(filter string) float64 {
	r := must(connectReader(b.sqlite.direct(), ioTimeout))
	defer r.close()
	for range 15 {
		r.sendAndAwait(filter, 1)
	}
	return percentile(r.waits(), 50)
}

func (b costlyBench) loneClient() {
	// The default rules would count these many REQs, and so hide what the queue does.
	unqueued, queued := route{"Sluice, no rules", b.sluice, "/plain"}, route{"Sluice, no rules, queue", b.sluice, "/queue"}
	b.compareAlone("cheap", cheapFilter, 200/b.divisor, unqueued, queued)
	defaults := b.defaults
	defaults.proxy.process = nil // no warming up, which would take long at this pace
	b.compareAlone("costly", costlyFilter, 10, defaults)
}

// compareAlone holds the last route against the target.
func (b costlyBench) compareAlone(what, filter string, batch int, routes ...route) {
	const served = "REQs served a second"
	var candidates []candidate
	for _, to := range slices.Insert(routes, 0, b.sqlite.direct()) {
		candidates = append(candidates, candidate{name: to.name, proxy: to.proxy, round: func() measurements {
			r := must(connectReader(to, ioTimeout))
			defer r.close()
			began := time.Now()
			for more := true; more; more = time.Since(began) < b.round {
				r.sendAndAwait(filter, batch)
			}
			return measurements{served: float64(r.count().served) / time.Since(began).Seconds()}
		}})
	}
	results := b.medians(candidates)
	printTable(fmt.Sprintf("A lone client that sends %d %s REQs at a time", batch, what), results, served)
	printMinimum("Through the queue, in % of direct",
		100*results[len(results)-1].measurements[served]/results[0].measurements[served], 80)
}

func (b costlyBench) oneBurst() {
	load := costlyLoad{addresses: 1, atOnce: 400 / b.divisor}
	polite := b.compareUnder(load, fmt.Sprintf("one address sends %d costly REQs at once", load.atOnce), b.compared...)[b.defaults.name]
	printTarget("The longest wait, in Q", polite[maxInQ], 8)
	printTarget("The ms until a new client is connected and served", polite[newClientWait], millis(patience))
}

func (b costlyBench) fewAddresses() {
	const what = "4 addresses send 4 costly REQs a second each"
	load := costlyLoad{addresses: 4, rate: 4, leadIn: 2 * time.Second / time.Duration(b.divisor)}
	polite := b.compareUnder(load, what, b.compared...)[b.defaults.name]
	printTarget("The p90, in Q", polite[p90InQ], 3)
	printTarget("Polite REQs refused", polite[politeRefused], 0)

	// The bursts hold 24 s, and the relay spends 1 s a second while the rule grants 0.4 s.
	load.leadIn = 45 * time.Second / time.Duration(b.divisor)
	// Nearly half of the polite REQs then find the relay busy, so their median needs many of them.
	load.long = true
	timed := route{"Sluice, 6s/min for each address", b.sluice, "/time"}
	polite = b.compareUnder(load, fmt.Sprintf("%s, after %v in which they use up their bursts", what, load.leadIn), timed)[timed.name]
	printTarget("The median, in the idle median", polite[medianWait]/polite[idleWait], 3)
}

func (b costlyBench) manyAddresses() {
	load := costlyLoad{addresses: 50, rate: 1, leadIn: 30 * time.Second, untilEachServed: true}
	polite := b.compareUnder(load, "50 addresses send 1 costly REQ a second each, once each has been served", b.compared...)[b.defaults.name]
	printTarget(fmt.Sprintf("Addresses not served within %v", load.leadIn), polite[heavyStarved], 0)
	printTarget("The p90, in Q", polite[p90InQ], 5)
	printMinimum("The relay's busy share, in %", polite[relayBusy], 60)
}

// compareUnder prints a table, and returns its lines by the names of the routes.
func (b costlyBench) compareUnder(load costlyLoad, what string, routes ...route) map[string]measurements {
	var results []result
	byName := map[string]measurements{}
	for _, to := range routes {
		measured := b.measurePoliteClient(b.sqlite, to, load, b.q)
		results, byName[to.name] = append(results, measured), measured.measurements
	}
	printTable("A polite client's wait while "+what, results,
		idleWait, medianWait, p90Wait, maxWait, medianInQ, p90InQ, maxInQ, politeRefused, politePending,
		newClientWait, relayBusy, heavyServed, heavyRefused, heavyStarved)
	return byName
}
