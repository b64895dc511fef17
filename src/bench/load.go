package main

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// closedLoop has each client send again as soon as it is answered. It returns the messages done.
func closedLoop(clients []client, length time.Duration) int {
	end := time.Now().Add(length)
	var done atomic.Int64
	var running sync.WaitGroup
	for _, c := range clients {
		running.Go(func() {
			for more := true; more; more = time.Now().Before(end) {
				c.sendRequest()
				c.awaitResponse()
				done.Add(int64(c.messages))
			}
		})
	}
	running.Wait()
	return int(done.Load())
}

// openLoop has the clients send in turn, on a schedule that does not wait for answers, so that a
// stall shows in every request that it holds up. It returns the sorted latencies in µs.
func openLoop(clients []client, rate, requests int) []float64 {
	latencies := make([]float64, requests)
	sent := make([]chan time.Time, len(clients))
	var readers sync.WaitGroup
	for n, c := range clients {
		sent[n] = make(chan time.Time, requests/len(clients)+1)
		readers.Go(func() {
			for i := n; i < requests; i += len(clients) {
				c.awaitResponse()
				latencies[i] = micros(time.Since(<-sent[n]))
			}
		})
	}
	began := time.Now()
	for i := range requests {
		time.Sleep(time.Until(began.Add(time.Duration(i) * time.Second / time.Duration(rate))))
		sent[i%len(clients)] <- time.Now()
		clients[i%len(clients)].sendRequest()
	}
	readers.Wait()
	slices.Sort(latencies)
	return latencies
}

// flood has the clients send as fast as their sockets take it. The function that it returns closes
// them, and tells how many messages were answered.
func flood(clients []client) (stop func() int) {
	var answered atomic.Int64
	var running sync.WaitGroup
	for _, c := range clients {
		s := c.sockets[0]
		running.Go(func() {
			for err := error(nil); err == nil; {
				_, err = s.Write(c.request())
			}
		})
		running.Go(func() {
			for _, err := s.read(); err == nil; _, err = s.read() {
				answered.Add(1)
			}
		})
	}
	return func() int {
		closeAll(clients)
		running.Wait()
		return int(answered.Load())
	}
}

func micros(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

func millis(d time.Duration) float64 { return micros(d) / 1000 }
