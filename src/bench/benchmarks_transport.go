package main

import "fmt"

// The benchmarks of compression and TLS.

func benchCompress(tb *testbed) {
	const size, compressed = "bytes a message", ", compressed"
	events, what := tb.notes(), "made-up notes"
	if *trafficFile != "" {
		events, what = recordedPool(*trafficFile), "real events"
	}
	var candidates, stored []candidate
	var sizes []result
	p := tb.inMemory()[0]
	for _, p.deflate = range []bool{false, true} {
		name := p.name
		if p.deflate {
			name += compressed
		}
		candidates = append(candidates, tb.candidate(name, p, broadcastWorkload(events, 1000/tb.divisor)))
		stored = append(stored, tb.candidate(name, p, readWorkload()))
		sizes = append(sizes, result{name, measurements{size: bytesOfEach(events, p)}})
	}
	results := tb.medians(candidates)
	printCosts(fmt.Sprintf("A live event to %d subscribers, with and without compression: %s", 1000/tb.divisor, what), results)
	printTarget("CPU with compression, in that without", results[1].measurements[cpu]/results[0].measurements[cpu], 1.5)
	printTable("The frames of "+what, sizes, size)
	if *trafficFile != "" {
		printTarget("Bytes with compression, in those without", sizes[1].measurements[size]/sizes[0].measurements[size], 0.65)
	}
	printCosts("Stored events, with and without compression", tb.medians(stored))
}

// bytesOfEach sends up to 1000 events to one subscriber, and returns the mean size of its frames.
func bytesOfEach(events *eventPool, p proxy) float64 {
	clients := broadcastWorkload(events, 1).open(p)
	defer closeAll(clients)
	count := min(len(events.frames), 1000)
	subscriber := clients[0].sockets[1]
	subscriber.received = 0
	for range count {
		clients[0].sendRequest()
		clients[0].awaitResponse()
	}
	return float64(subscriber.received) / float64(count)
}

func benchTLS(tb *testbed) {
	values := configValues{Relay: tb.relay.address, TLS: true}
	proxies := []proxy{tb.startNginx(values), tb.startSluice(0, "sluice.yaml", values)}
	for _, row := range []struct {
		title string
		workload
	}{
		{"Stored events", readWorkload()},
		{"A live event to many subscribers", broadcastWorkload(tb.notes(), 1000/tb.divisor)},
		{"Publish and OK", publishWorkload("/ip", tb.notes(), publishers, 1, accepted).withRate(2000)},
		{"Refusing 100 events at a time", tb.overLimitWorkload(floodBatch)},
	} {
		results := tb.compare(row.workload, proxies)
		printCosts(row.title+", over TLS 1.3", results)
		printAgainstNginx(results, "Sluice", 1.5)
	}
}
