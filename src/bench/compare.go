package main

import (
	"slices"
	"time"
)

// Figures are what one round found, by name.
type figures map[string]float64

const (
	cpu        = "CPU µs a message"
	redisCPU   = "of it Redis"
	compiling  = "of it compiling"
	throughput = "messages a second"
	p50        = "p50 µs"
	p99        = "p99 µs"
)

// An entrant is one line of a table.
type entrant struct {
	name  string
	proxy proxy
	crowd []client // stays connected from round to round
	round func() figures
}

// play runs one round.
func (e entrant) play() figures {
	for _, c := range e.crowd {
		for _, s := range c.sockets {
			renewPatience(s)
		}
	}
	return e.round()
}

type result struct {
	name string
	figures
}

// medians warms each entrant up, and then has them take turns, so that all meet the same noise.
func (l *lab) medians(entrants []entrant) []result {
	for _, e := range entrants {
		l.warm(e)
	}
	rounds := make([][]figures, len(entrants))
	for range l.rounds {
		for i, e := range entrants {
			rounds[i] = append(rounds[i], e.play())
		}
	}
	results := make([]result, len(entrants))
	for i, e := range entrants {
		hangUp(e.crowd)
		results[i] = result{e.name, figures{}}
		for name := range rounds[i][0] {
			var values []float64
			for _, round := range rounds[i] {
				values = append(values, round[name])
			}
			slices.Sort(values)
			results[i].figures[name] = percentile(values, 50)
		}
	}
	return results
}

// warm runs one round, and for a JVM more, until its compilers have been nearly idle for three.
func (l *lab) warm(e entrant) {
	began := time.Now()
	e.play()
	for calm := 0; e.proxy.isJava() && calm < 3 && time.Since(began) < l.warmUp; calm++ {
		before := e.proxy.spent()
		e.play()
		after := e.proxy.spent()
		if after[compiling]-before[compiling] > 0.03*(after[cpu]-before[cpu]) {
			calm = -1
		}
	}
}

// race puts the same work through each proxy.
func (l *lab) race(w work, proxies ...[]proxy) []result {
	var entrants []entrant
	for _, p := range slices.Concat(proxies...) {
		entrants = append(entrants, l.entrant(p.name, p, w))
	}
	return l.medians(entrants)
}

func (l *lab) entrant(name string, p proxy, w work) entrant {
	crowd := w.open(p)
	return entrant{name, p, crowd, func() figures {
		if p.redis != nil {
			// The pool of events comes round again, and they must not count as replays.
			l.askRedis("FLUSHALL")
		}
		found := cost(p, func() int { return inLockStep(crowd, l.round) })
		if w.rate > 0 {
			latencies := l.latencies(crowd, w.rate)
			found[p50], found[p99] = percentile(latencies, 50), percentile(latencies, 99)
		}
		return found
	}}
}

func (l *lab) latencies(crowd []client, rate int) []float64 {
	return atRate(crowd, rate, 1+int(l.round.Seconds()*float64(rate)))
}

// cost measures a task that returns how many messages it has done.
func cost(p proxy, task func() int) figures {
	began, before := time.Now(), p.spent()
	messages := float64(task())
	found := figures{throughput: messages / time.Since(began).Seconds()}
	for name, after := range p.spent() {
		found[name] = (after - before[name]) / messages
	}
	return found
}

// spent is the CPU time so far, in µs.
func (p proxy) spent() figures {
	spent := figures{}
	if p.process != nil {
		spent[cpu] = micros(p.process.cpu())
	}
	if p.isJava() {
		spent[compiling] = micros(p.process.compiling())
	}
	if p.redis != nil {
		spent[redisCPU] = micros(p.redis.cpu())
		spent[cpu] += spent[redisCPU]
	}
	return spent
}

func percentile(sorted []float64, percent int) float64 {
	return sorted[len(sorted)*percent/100]
}

func figureOf(results []result, entrant, figure string) float64 {
	return results[slices.IndexFunc(results, func(r result) bool { return r.name == entrant })].figures[figure]
}
