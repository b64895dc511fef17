package main

import "fmt"

// benchCluster shares the cores among all masters. So the decisions a second do not grow here, and
// the CPU of the busiest master says what masters with a core each could decide.
func benchCluster(tb *testbed) {
	const capacity = "decisions a second that fill the busiest master"
	w := publishWorkload("/three", tb.notes(), publishers, 1, accepted)
	candidates := []candidate{tb.candidate("one server", tb.onRedis()[0], w)}
	for masters := 1; masters <= 3; masters++ {
		p := tb.startSluice(0, "sluice.yaml", configValues{Relay: tb.relay.address, Redis: tb.startCluster(masters), Cluster: true})
		defer p.process.stop()
		candidates = append(candidates, tb.candidate(fmt.Sprint("a cluster of ", masters), p, w))
	}
	results := tb.medians(candidates)
	for _, r := range results {
		r.measurements[capacity] = 1e6 / max(r.measurements[masterCPU(0)], r.measurements[masterCPU(1)], r.measurements[masterCPU(2)])
	}
	printTable("Publish and OK: 50 clients, three rules in Redis; each message is one decision", results,
		throughput, cpu, redisCPU, masterCPU(0), masterCPU(1), masterCPU(2), capacity)
}
