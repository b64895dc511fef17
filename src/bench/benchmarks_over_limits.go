package main

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"time"
)

// The benchmarks in which senders are over their limits. nginx and HAProxy forward every message.

const floodBatch = 100

func benchRefuse(tb *testbed) {
	tb.compareRefusals("Refusing 50 clients in lock step; latency at 2000 a second", tb.overLimitWorkload(1).withRate(2000), 1)
	printTarget("Signature checks for 100 refusals", tb.checksPerRefusal()*100, 1)
}

func benchFlood(tb *testbed) {
	tb.compareRefusals("Refusing 50 clients that send 100 events at a time", tb.overLimitWorkload(floodBatch), 1.5)
}

func (tb *testbed) compareRefusals(title string, w workload, target float64) {
	results := tb.compare(w, tb.references(), tb.onRedis())
	printCosts(title, results)
	printAgainstNginx(results, "Sluice and Redis", target)
	printTarget("Decisions in Redis for 100 refusals", tb.decisionsPerRefusal(w)*100, 1)
}

// overLimitWorkload gets 30 events a minute admitted for each client, so waits often end and begin.
func (tb *testbed) overLimitWorkload(batch int) workload {
	return publishWorkload("/tight", tb.notes(), publishers, batch, refused, accepted)
}

// decisionsPerRefusal is no less than the calls, since several decisions may share one.
func (tb *testbed) decisionsPerRefusal(w workload) float64 {
	clients := w.open(tb.onRedis()[0])
	defer closeAll(clients)
	closedLoop(clients, tb.round)
	// Each decision reads the counters of the route's two rules.
	decisions := func() float64 { return numberAfter(`_get:calls=`, tb.redis().command("INFO", "commandstats")) / 2 }
	before, admittedBefore := decisions(), tb.relay.accepted.Load()
	sent := closedLoop(clients, time.Duration(tb.rounds)*tb.round)
	return (decisions() - before) / float64(int64(sent)-(tb.relay.accepted.Load()-admittedBefore))
}

// checksPerRefusal sends broken signatures for an author who is over the limit. Each one that
// Sluice checks is answered with "invalid", and each other one with "rate-limited".
func (tb *testbed) checksPerRefusal() float64 {
	notes := newEventPool(eventMix{events: 1000 / tb.divisor, authors: 1, kind: 1, kinds: 1})
	s := dial(tb.onRedis()[0].endpoint, "/once", 0, 1024)
	defer s.Close()
	for _, answer := range []string{accepted, refused} {
		s.send(notes.next())
		s.expect(answer)
	}
	checked := 0
	for _, event := range notes.events[2:] {
		s.send(clientFrame(`["EVENT",` + event[:len(event)-len(`12345678"}`)] + `00000000"}]`))
		if bytes.Contains(s.expect(refused, "invalid: "), []byte("invalid: ")) {
			checked++
		}
	}
	return float64(checked) / float64(len(notes.events)-2)
}

func benchFair(tb *testbed) {
	const p50Flooded, p99Flooded, answered = "p50 µs in the flood", "p99 µs in the flood", "flood messages a second"
	polite, flooders := publishWorkload("/ip", tb.notes(), 1, 1, accepted), tb.overLimitWorkload(floodBatch)
	flooders.clients /= tb.divisor
	latencies := func(clients []client) []float64 { return latenciesOver(3*tb.round, clients, 500) }
	var inFlood, alone []candidate
	for _, p := range slices.Concat(tb.references(), tb.inMemory()) {
		first, second := polite.open(p), polite.open(p)
		inFlood = append(inFlood, candidate{p.name, p, first, func() measurements {
			stop, began := flood(flooders.open(p)), time.Now()
			time.Sleep(tb.round / 2) // for the sockets' buffers to fill
			sorted := latencies(first)
			seconds := time.Since(began).Seconds()
			answers := stop()
			p.awaitIdle()
			return measurements{p50Flooded: percentile(sorted, 50), p99Flooded: percentile(sorted, 99), answered: float64(answers) / seconds}
		}})
		// It has no proxy to warm up, since the flood has done that.
		alone = append(alone, candidate{name: p.name, clients: second, round: func() measurements {
			sorted := latencies(second)
			return measurements{p50: percentile(sorted, 50), p99: percentile(sorted, 99)}
		}})
	}
	results := tb.medians(inFlood)
	for i, quiet := range tb.medians(alone) {
		maps.Copy(results[i].measurements, quiet.measurements)
	}
	printTable(fmt.Sprintf("A polite client at 500 events a second, alone and while %d others flood", flooders.clients),
		results, p50, p99, p50Flooded, p99Flooded, answered)
	printTarget("Sluice's p99 in the flood, in its p99 alone",
		measurementOf(results, "Sluice", p99Flooded)/measurementOf(results, "Sluice", p99), 3)
}
