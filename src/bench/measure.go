package main

import (
	"fmt"
	"slices"
	"time"
)

// Measurements are the results of one round, by name.
type measurements map[string]float64

const (
	cpu        = "CPU µs a message"
	redisCPU   = "of it Redis"
	compiling  = "of it compiling"
	throughput = "messages a second"
	p50        = "p50 µs"
	p99        = "p99 µs"
)

func masterCPU(number int) string { return fmt.Sprint("master ", number+1) }

// A candidate is a proxy with its workload. It becomes one line of a table.
type candidate struct {
	name    string
	proxy   proxy
	clients []client // stays connected from round to round
	round   func() measurements
}

func (c candidate) runRound() measurements {
	for _, each := range c.clients {
		for _, s := range each.sockets {
			extendDeadline(s)
		}
	}
	return c.round()
}

type result struct {
	name string
	measurements
}

// medians warms each candidate up, and then has them take turns, so that all meet the same noise.
func (tb *testbed) medians(candidates []candidate) []result {
	for _, c := range candidates {
		tb.warm(c)
	}
	rounds := make([][]measurements, len(candidates))
	for range tb.rounds {
		for i, c := range candidates {
			rounds[i] = append(rounds[i], c.runRound())
		}
	}
	results := make([]result, len(candidates))
	for i, c := range candidates {
		closeAll(c.clients)
		results[i] = result{c.name, measurements{}}
		for name := range rounds[i][0] {
			var values []float64
			for _, round := range rounds[i] {
				values = append(values, round[name])
			}
			slices.Sort(values)
			results[i].measurements[name] = percentile(values, 50)
		}
	}
	return results
}

// warm runs one round, and for a JVM more, until its compilers have been nearly idle for three.
func (tb *testbed) warm(c candidate) {
	began := time.Now()
	c.runRound()
	for quietRounds := 0; c.proxy.isJava() && quietRounds < 3 && time.Since(began) < tb.warmUp; quietRounds++ {
		before := c.proxy.cpuTimes()
		c.runRound()
		after := c.proxy.cpuTimes()
		if after[compiling]-before[compiling] > 0.03*(after[cpu]-before[cpu]) {
			quietRounds = -1
		}
	}
}

// compare puts the same workload through each proxy.
func (tb *testbed) compare(w workload, proxies ...[]proxy) []result {
	return tb.medians(tb.candidates(w, proxies...))
}

func (tb *testbed) candidates(w workload, proxies ...[]proxy) (candidates []candidate) {
	for _, p := range slices.Concat(proxies...) {
		candidates = append(candidates, tb.candidate(p.name, p, w))
	}
	return candidates
}

func (tb *testbed) candidate(name string, p proxy, w workload) candidate {
	clients := w.open(p)
	return candidate{name, p, clients, func() measurements {
		// The events of the pool are sent again, and must not count as replays.
		p.redis.command("FLUSHALL")
		measured := measureCost(p, func() int { return closedLoop(clients, tb.round) })
		if w.rate > 0 {
			latencies := latenciesOver(tb.round, clients, w.rate)
			measured[p50], measured[p99] = percentile(latencies, 50), percentile(latencies, 99)
		}
		return measured
	}}
}

func latenciesOver(length time.Duration, clients []client, rate int) []float64 {
	return openLoop(clients, rate, 1+int(length.Seconds()*float64(rate)))
}

// measureCost measures a task that returns how many messages it has done.
func measureCost(p proxy, task func() int) measurements {
	began, before := time.Now(), p.cpuTimes()
	messages := float64(task())
	measured := measurements{throughput: messages / time.Since(began).Seconds()}
	for name, after := range p.cpuTimes() {
		measured[name] = (after - before[name]) / messages
	}
	return measured
}

// cpuTimes is the CPU time so far, in µs.
func (p proxy) cpuTimes() measurements {
	times := measurements{}
	if p.process != nil {
		times[cpu] = micros(p.process.cpu())
	}
	if p.isJava() {
		times[compiling] = micros(p.process.compiling())
	}
	for i, master := range p.redis {
		used := micros(master.cpu())
		times[masterCPU(i)] = used
		times[redisCPU] += used
		times[cpu] += used
	}
	return times
}

// awaitIdle lets a proxy finish what closed clients have left, so that the next round does not pay.
func (p proxy) awaitIdle() {
	const step, longest = 50 * time.Millisecond, 2 * time.Second
	for began := time.Now(); time.Since(began) < longest; {
		before := p.cpuTimes()[cpu]
		time.Sleep(step)
		if p.cpuTimes()[cpu]-before < micros(step)/10 {
			return
		}
	}
}

func percentile(sorted []float64, percent int) float64 {
	return sorted[len(sorted)*percent/100]
}

func measurementOf(results []result, candidate, measurement string) float64 {
	return results[slices.IndexFunc(results, func(r result) bool { return r.name == candidate })].measurements[measurement]
}
