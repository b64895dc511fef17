package main

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

// A route is a path on a proxy, under the name that the tables give it.
type route struct {
	name  string
	proxy proxy
	path  string
}

// A reader is a client that sends REQs without waiting, and times the answer to each. It closes
// each subscription at its EOSE. Every filter must match an event.
type reader struct {
	socket *socket
	closed atomic.Bool

	lock     sync.Mutex
	requests []request // by subscription id
	tally    tally
	answered chan struct{} // signals that the tally has changed
}

type request struct {
	sent, ended        time.Time
	gotEvents, refused bool
}

type tally struct{ served, refused, pending int }

// readersSoFar gives each reader an address of its own, so that none inherits a used budget.
var readersSoFar atomic.Int64

func connectReader(to route, timeout time.Duration) (*reader, error) {
	s, err := tryDial(to.proxy.endpoint, to.path, int(readersSoFar.Add(1)), 16<<10, timeout)
	if err != nil {
		return nil, err
	}
	r := &reader{socket: s, answered: make(chan struct{}, 1)}
	go r.readAnswers()
	return r, nil
}

func (r *reader) close() {
	r.closed.Store(true)
	r.socket.Close()
}

func (r *reader) send(filter string, count int) {
	var frames []byte
	r.lock.Lock()
	for range count {
		frames = append(frames, clientFrame(fmt.Sprintf(`["REQ","%d",%s]`, len(r.requests), filter))...)
		r.requests = append(r.requests, request{sent: time.Now()})
	}
	r.tally.pending += count
	r.lock.Unlock()
	r.write(frames)
}

// await tells whether every REQ has been served or refused within the timeout.
func (r *reader) await(timeout time.Duration) bool {
	deadline := time.After(timeout)
	for r.count().pending > 0 {
		select {
		case <-r.answered:
		case <-deadline:
			return false
		}
	}
	return true
}

func (r *reader) sendAndAwait(filter string, count int) {
	r.send(filter, count)
	if !r.await(ioTimeout) {
		fail("%s left a REQ unanswered", r.socket.RemoteAddr())
	}
}

func (r *reader) count() tally {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.tally
}

// waits are sorted, in ms. A refused REQ waits for ever, and a pending one has waited until now.
func (r *reader) waits() (waits []float64) {
	r.lock.Lock()
	defer r.lock.Unlock()
	for _, each := range r.requests {
		switch {
		case each.refused:
			waits = append(waits, math.Inf(1))
		case each.ended.IsZero():
			waits = append(waits, millis(time.Since(each.sent)))
		default:
			waits = append(waits, millis(each.ended.Sub(each.sent)))
		}
	}
	slices.Sort(waits)
	return waits
}

func (r *reader) write(frames []byte) {
	if _, err := r.socket.Write(frames); !r.closed.Load() {
		check(err)
	}
}

func (r *reader) readAnswers() {
	for {
		message, err := r.socket.read()
		if r.closed.Load() {
			return
		}
		check(err)
		if reply := r.record(message); reply != "" {
			r.write(clientFrame(reply))
		}
	}
}

// record ends the run at any message that is not part of an answer or a refusal.
func (r *reader) record(message []byte) (reply string) {
	verb, subscription := verbAndSubscription(message)
	limited := verb != "EVENT" && bytes.Contains(message, []byte(`"rate-limited:`))
	if verb == "NOTICE" && limited {
		return ""
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	id, err := strconv.Atoi(subscription)
	if err != nil || id >= len(r.requests) || !r.requests[id].ended.IsZero() {
		fail("no REQ waits for %s from %s", message, r.socket.RemoteAddr())
	}
	request := &r.requests[id]
	switch {
	case verb == "EVENT":
		request.gotEvents = true
		return ""
	case verb == "EOSE" && request.gotEvents:
		r.tally.served++
		reply = `["CLOSE","` + subscription + `"]`
	case verb == "CLOSED" && limited:
		r.tally.refused++
		request.refused = true
	default:
		fail("expected events or a refusal from %s, got %s", r.socket.RemoteAddr(), message)
	}
	request.ended = time.Now()
	r.tally.pending--
	select {
	case r.answered <- struct{}{}:
	default:
	}
	return reply
}
