package main

import (
	"bytes"
	"fmt"
	"slices"
	"time"
)

// The rows in which senders are over their limits. nginx and HAProxy pass the same messages on.

const floodBatch = 100

func refuseRow(l *lab) {
	l.refusing("Refusing 50 clients in lock step; latency at 2000 a second", l.overLimit(1).offering(2000))
	printTarget("Signature checks for 100 refusals", l.checksPerRefusal()*100, 1)
}

func floodRow(l *lab) {
	l.refusing("Refusing 50 clients that send 100 events at a time", l.overLimit(floodBatch))
}

func (l *lab) refusing(title string, w work) {
	results := l.race(w, l.plain(), l.onRedis())
	printCosts(title, results)
	printAgainstNginx(results, "Sluice and Redis", 1)
	printTarget("Decisions in Redis for 100 refusals", l.decisionsPerRefusal(w)*100, 1)
}

// overLimit has 30 events a minute from each client admitted, so waits end and begin all the time.
func (l *lab) overLimit(batch int) work {
	return publishing("/tight", l.notes(), publishers, batch, refused, accepted)
}

// decisionsPerRefusal is no less than the calls, since several decisions may share one.
func (l *lab) decisionsPerRefusal(w work) float64 {
	crowd := w.open(l.onRedis()[0])
	defer hangUp(crowd)
	inLockStep(crowd, l.round)
	// Each decision reads the counters of the route's two rules.
	decisions := func() float64 { return numberAfter(`_get:calls=`, l.askRedis("INFO", "commandstats")) / 2 }
	before, admittedBefore := decisions(), l.relay.accepted.Load()
	sent := inLockStep(crowd, time.Duration(l.rounds)*l.round)
	return (decisions() - before) / float64(int64(sent)-(l.relay.accepted.Load()-admittedBefore))
}

// checksPerRefusal sends broken signatures for an author who is over the limit. Each one that
// Sluice checks is answered with "invalid", and each other one with "rate-limited".
func (l *lab) checksPerRefusal() float64 {
	notes := newPool(mix{events: 1000 / l.shrink, authors: 1, kind: 1, kinds: 1})
	s := dial(l.onRedis()[0].address, "/once", 0, 1024)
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

func fairRow(l *lab) {
	const p50Flooded, p99Flooded, answered = "p50 µs in the flood", "p99 µs in the flood", "flood messages a second"
	polite, flooders := publishing("/ip", l.notes(), 1, 1, accepted), l.overLimit(floodBatch)
	flooders.clients /= l.shrink
	var entrants []entrant
	for _, p := range slices.Concat(l.plain(), l.inMemory()) {
		client := polite.open(p)
		entrants = append(entrants, entrant{p.name, p, client, func() figures {
			alone := l.latencies(client, 500)
			stop, began := flood(flooders.open(p)), time.Now()
			time.Sleep(l.round / 2) // for the sockets' buffers to fill
			flooded := l.latencies(client, 500)
			seconds := time.Since(began).Seconds()
			return figures{
				p50: percentile(alone, 50), p99: percentile(alone, 99),
				p50Flooded: percentile(flooded, 50), p99Flooded: percentile(flooded, 99),
				answered: float64(stop()) / seconds,
			}
		}})
	}
	results := l.medians(entrants)
	printTable(fmt.Sprintf("A polite client at 500 events a second, alone and while %d others flood", flooders.clients),
		results, p50, p99, p50Flooded, p99Flooded, answered)
	printTarget("Sluice's p99 in the flood, in its p99 alone",
		figureOf(results, "Sluice", p99Flooded)/figureOf(results, "Sluice", p99), 3)
}
