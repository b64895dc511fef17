package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

const (
	politeRate = 5 // REQs a second
	// patience is how long a new client tries, and how long the polite one waits after its last REQ.
	patience = 5 * time.Second

	idleWait      = "idle ms"
	medianWait    = "median ms"
	p90Wait       = "p90 ms"
	maxWait       = "max ms"
	medianInQ     = "median Q"
	p90InQ        = "p90 Q"
	maxInQ        = "max Q"
	politeRefused = "refused"
	politePending = "unanswered"
	newClientWait = "new client ms"
	relayBusy     = "relay busy %"
	heavyServed   = "costly served"
	heavyRefused  = "costly refused"
	heavyStarved  = "addresses unserved"
)

// A costlyLoad is a set of heavy clients, each with an address of its own.
type costlyLoad struct {
	addresses int
	atOnce    int // the REQs that each sends at the start
	rate      int // the REQs that each sends a second

	// The load runs this long before anything is measured.
	leadIn time.Duration
	// If set, the lead-in ends as soon as each address has been served.
	untilEachServed bool
	// If set, the measuring takes four times as long.
	long bool
}

// measurePoliteClient restarts the relay, and times a polite client: first alone, then under the load.
func (tb *testbed) measurePoliteClient(relay *sqliteRelay, to route, load costlyLoad, q float64) result {
	relay.restart()
	length := 6 * time.Duration(tb.rounds) * tb.round
	alone, polite := must(connectReader(to, ioTimeout)), must(connectReader(to, ioTimeout))
	defer alone.close()
	defer polite.close()
	readPolitely(alone, length/5)

	if load.long {
		length *= 4
	}
	heavy, stop := load.start(to)
	defer stop()
	for end := time.Now().Add(load.leadIn); time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		if load.untilEachServed && unserved(heavy) == 0 {
			break
		}
	}
	starved, before := unserved(heavy), sum(heavy)
	began, cpuBefore := time.Now(), relay.cpu()
	newClient := make(chan float64, 1)
	time.AfterFunc(length/10, func() { newClient <- timeNewClient(to) })
	readPolitely(polite, length)
	busy := float64(relay.cpu()-cpuBefore) / float64(time.Since(began))

	waits, after := polite.waits(), sum(heavy)
	median, p90, longest := percentile(waits, 50), percentile(waits, 90), slices.Max(waits)
	measured := measurements{
		idleWait: percentile(alone.waits(), 50), medianWait: median, p90Wait: p90, maxWait: longest,
		medianInQ: median / q, p90InQ: p90 / q, maxInQ: longest / q,
		politeRefused: float64(polite.count().refused), politePending: float64(polite.count().pending),
		heavyServed: float64(after.served - before.served), heavyRefused: float64(after.refused - before.refused),
		relayBusy: 100 * busy, newClientWait: <-newClient,
	}
	if load.untilEachServed {
		measured[heavyStarved] = float64(starved)
	}
	return result{to.name, measured}
}

// start has the clients take turns, evenly spaced, until stop is called.
func (l costlyLoad) start(to route) (heavy []*reader, stop func()) {
	for range l.addresses {
		heavy = append(heavy, must(connectReader(to, ioTimeout)))
	}
	for _, each := range heavy {
		each.send(costlyFilter, l.atOnce)
	}
	running, cancel := context.WithCancel(context.Background())
	var sending sync.WaitGroup
	sending.Go(func() {
		began := time.Now()
		for i := 0; l.rate > 0 && running.Err() == nil; i++ {
			heavy[i%len(heavy)].send(costlyFilter, 1)
			time.Sleep(time.Until(began.Add(time.Duration(i+1) * time.Second / time.Duration(l.rate*len(heavy)))))
		}
	})
	return heavy, func() {
		cancel()
		for _, each := range heavy {
			each.close()
		}
		sending.Wait()
	}
}

// readPolitely sends at uneven times, so as not to fall in step with the load.
func readPolitely(r *reader, length time.Duration) {
	for end := time.Now().Add(length); time.Now().Before(end); {
		r.send(cheapFilter, 1)
		time.Sleep(min(rand.N(2*time.Second/politeRate), time.Until(end)))
	}
	r.await(patience)
}

// timeNewClient is the ms to connect and have one REQ served, or infinity if the client gave up.
func timeNewClient(to route) float64 {
	began := time.Now()
	r, err := connectReader(to, patience)
	if err != nil {
		return math.Inf(1)
	}
	defer r.close()
	r.send(cheapFilter, 1)
	r.await(patience - time.Since(began))
	if r.count().served == 0 {
		return math.Inf(1)
	}
	return millis(time.Since(began))
}

func unserved(readers []*reader) (count int) {
	for _, each := range readers {
		if each.count().served == 0 {
			count++
		}
	}
	return count
}

func sum(readers []*reader) (total tally) {
	for _, each := range readers {
		count := each.count()
		total.served += count.served
		total.refused += count.refused
	}
	return total
}
