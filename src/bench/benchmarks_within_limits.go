package main

import "fmt"

// The benchmarks in which every message is within its limits.

const publishers = 50

func benchBulk(tb *testbed) {
	results := tb.compare(readWorkload(), tb.references(), tb.inMemory())
	printCosts("Stored events: 10 clients, 500 events for each REQ; latency at 200 REQs a second", results)
	printAgainstNginx(results, "Sluice", 1)
}

func benchLive(tb *testbed) {
	subscribers := 1000 / tb.divisor
	results := tb.compare(broadcastWorkload(tb.notes(), subscribers), tb.references(), tb.inMemory())
	printCosts(fmt.Sprintf("A live event to %d subscribers; latency to the last, at 10 events a second", subscribers), results)
	printAgainstNginx(results, "Sluice", 1.1)
}

// benchReq holds the defaults against a baseline that has as many rules and no queue.
func benchReq(tb *testbed) {
	const clients = 50
	candidates := []candidate{tb.candidate("Sluice, defaults", tb.inMemory()[0], lookupWorkload("/defaults", clients))}
	for _, p := range tb.inMemory() {
		candidates = append(candidates, tb.candidate(p.name+", no queue", p, lookupWorkload("/reads", clients)))
	}
	results := tb.medians(candidates)
	printCosts("REQ, one event, EOSE and CLOSE, counted as one message: 50 clients, three rules in memory", results)
	if len(tb.programs) > 1 {
		printTarget("CPU for each REQ, in the baseline's", results[0].measurements[cpu]/results[2].measurements[cpu], 1.1)
	}
}

func benchPublish(tb *testbed) {
	results := tb.compare(publishWorkload("/ip", tb.notes(), publishers, 1, accepted).withRate(2000), tb.references(), tb.inMemory())
	printCosts("Publish and OK: 50 clients, an `ip` rule in memory; latency at 2000 a second", results)
	printAgainstNginx(results, "Sluice", 1.1)
}

// benchRedis holds Sluice against a floor: the work that no proxy with these rules could avoid.
func benchRedis(tb *testbed) {
	w := publishWorkload("/three", tb.notes(), publishers, 1, accepted).withRate(2000)
	signatures, stop := tb.signatureChecks()
	defer stop()
	results := tb.medians(append(tb.candidates(w, tb.references(), tb.onRedis()), signatures))
	printCosts("Publish and OK: 50 clients, three rules in Redis, one per `author`; latency at 2000 a second", results)
	floor := measurementOf(results, "nginx", cpu) + measurementOf(results, signatures.name, cpu) + measurementOf(results, "Sluice and Redis", redisCPU)
	printTarget("Sluice and Redis, in the CPU of nginx, one signature check and Redis", measurementOf(results, "Sluice and Redis", cpu)/floor, 1.25)
	printAgainstBaseline(results, cpu)
}

// benchMix measures the setup that the README recommends for several replicas.
func benchMix(tb *testbed) {
	w := mixedWorkload("/with-spam", tb.longNotes(), publishers)
	results := tb.compare(w, tb.references(), tb.onRedis()[:1], tb.inMemory()[:1])
	printCosts("The preset `spam`: 50 clients read ten pages of 20 events for each note; every message counts", results)
	for _, name := range []string{"Sluice and Redis", "Sluice"} {
		fmt.Printf("- %s, in nginx's CPU: %s\n", name, rounded(measurementOf(results, name, cpu)/measurementOf(results, "nginx", cpu)))
	}
}

func benchScale(tb *testbed) {
	ofKinds := func(kinds int) *eventPool {
		return newEventPool(eventMix{events: 10_000 / tb.divisor, authors: 1, kind: 1000, kinds: kinds})
	}
	pairs := []struct {
		what         string
		few          int
		small, large workload
	}{
		{"connections", publishers,
			publishWorkload("/ip", tb.notes(), publishers, 1, accepted),
			publishWorkload("/ip", tb.notes(), 10*publishers, 1, accepted)},
		{"keys", publishers * 40,
			publishWorkload("/keys", ofKinds(40), publishers, 1, accepted),
			publishWorkload("/keys", ofKinds(400), publishers, 1, accepted)},
		{"rules that do not match", 10,
			publishWorkload("/rules-10", tb.notes(), publishers, 1, accepted),
			publishWorkload("/rules-100", tb.notes(), publishers, 1, accepted)},
	}
	var candidates []candidate
	for _, pair := range pairs {
		candidates = append(candidates,
			tb.candidate(fmt.Sprint(pair.few, " ", pair.what), tb.inMemory()[0], pair.small),
			tb.candidate(fmt.Sprint(10*pair.few, " ", pair.what), tb.inMemory()[0], pair.large))
	}
	// The kernel has more to do for more sockets, whichever proxy has them.
	nginx := tb.references()[1]
	candidates = append(candidates,
		tb.candidate(candidates[0].name+", nginx", nginx, pairs[0].small),
		tb.candidate(candidates[1].name+", nginx", nginx, pairs[0].large))
	results := tb.medians(candidates)
	printCosts("Ten times as much: publish and OK through Sluice, in memory", results)
	for i, pair := range pairs {
		printTarget("CPU with ten times the "+pair.what, results[2*i+1].measurements[cpu]/results[2*i].measurements[cpu], 1.3)
	}
}
