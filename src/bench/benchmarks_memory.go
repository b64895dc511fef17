package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The benchmarks of memory, in the proxy and in Redis.

func benchMemory(tb *testbed) {
	const warm, settled, private = "MiB when warm", "MiB when settled", "of it not from files"
	const loaded, each = "MiB with the connections", "KiB a connection"
	connections := 8000 / tb.divisor
	var results []result
	// New processes, since one that has grown in other benchmarks would take connections for free.
	for _, p := range slices.Concat(tb.startOtherProxies(), tb.startSluices(nil)) {
		for _, w := range []workload{readWorkload(), publishWorkload("/three", tb.notes(), publishers, 1, accepted), tb.overLimitWorkload(floodBatch)} {
			busy := tb.candidate(p.name, p, w)
			tb.warm(busy)
			closeAll(busy.clients)
		}
		atOnce := p.process.memoryKiB("VmRSS")
		tb.settle(p)
		before, anonymous := p.process.memoryKiB("VmRSS"), p.process.memoryKiB("RssAnon")
		idle := broadcastWorkload(tb.notes(), connections).open(p)
		tb.settle(p)
		after := p.process.memoryKiB("VmRSS")
		closeAll(idle)
		p.process.stop()
		results = append(results, result{p.name, measurements{
			warm: atOnce / 1024, settled: before / 1024, private: anonymous / 1024,
			loaded: after / 1024, each: (after - before) / float64(connections)}})
	}
	printTable(fmt.Sprintf("Resident memory, and %d idle connections with a subscription each", connections),
		results, warm, settled, private, loaded, each)
	printTarget("Sluice's "+warm, measurementOf(results, "Sluice", warm), 110)
	printTarget("Sluice's "+each, measurementOf(results, "Sluice", each), 8)
	printAgainstBaseline(results, warm)
	printAgainstBaseline(results, each)
}

// settle waits until a JVM has given back what its compilers borrowed, which is no connection's.
func (tb *testbed) settle(p proxy) {
	if p.isJava() {
		time.Sleep(min(tb.warmUp, 15*time.Second))
	}
}

func benchKeys(tb *testbed) {
	const own, whole = "bytes by MEMORY USAGE", "bytes with Redis's tables"
	count := 10_000 / tb.divisor
	events := newEventPool(eventMix{events: count, authors: count, kind: 1000, kinds: count})
	var results []result
	for _, key := range []struct{ name, path, pattern string }{
		{"EWMA key of an address and a kind", "/keys", "*:ewma:*"},
		{"EWMA key of an author", "/once", "*:ewma:*"},
		{"replay marker of an event", "/once", "*:seen:*"},
	} {
		tb.redis().command("FLUSHALL")
		tb.publish(key.path, events, count, 1_000_000)
		sample, _, _ := strings.Cut(tb.redis().command("KEYS", key.pattern), "\n")
		size := must(strconv.ParseFloat(tb.redis().command("MEMORY", "USAGE", sample), 64))
		results = append(results, result{key.name, measurements{own: size}})
		if key.path == "/keys" {
			used := func() float64 { return numberAfter(`used_memory:`, tb.redis().command("INFO", "memory")) }
			full := used()
			tb.redis().command("FLUSHALL")
			results[0].measurements[whole] = (full - used()) / float64(count)
		}
	}
	printTable("Keys in Redis", results, own, whole)
	printTarget("Bytes of an EWMA key", max(results[0].measurements[own], results[1].measurements[own]), 150)
	benchSlidingWindows(tb)
}

// benchSlidingWindows sends an event each ms, since hits within one ms would share an entry.
func benchSlidingWindows(tb *testbed) {
	const script = "µs in the script"
	events := newEventPool(eventMix{events: 400, authors: 1, kind: 1000, kinds: 400})
	perRound := 2400 / tb.divisor / (1 + tb.rounds)
	var candidates []candidate
	for _, window := range []struct {
		name, path string
		held       int
	}{{"10/min", "/narrow", 1200}, {"10000/min", "/wide", 7500}} {
		tb.publish(window.path, events, window.held/tb.divisor, 1000)
		candidates = append(candidates, candidate{name: window.name, round: func() measurements {
			callsBefore, before := tb.redis().scriptStats()
			tb.publish(window.path, events, perRound, 1000)
			calls, after := tb.redis().scriptStats()
			return measurements{script: (after - before) / (calls - callsBefore)}
		}})
	}
	results := tb.medians(candidates)
	printTable("An admission to a sliding window that is filling up", results, script)
	printTarget("10000/min, in the time of 10/min", results[1].measurements[script]/results[0].measurements[script], 2)
}

// publish has one client send so many events to the Sluice on Redis, which must admit them all.
func (tb *testbed) publish(path string, events *eventPool, count, rate int) {
	clients := publishWorkload(path, events, 1, 1, accepted).open(tb.onRedis()[0])
	defer closeAll(clients)
	openLoop(clients, rate, count)
}
