package main

import (
	"bufio"
	"bytes"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gobwas/ws"
)

const (
	storedEvents = 500
	pageEvents   = 20
	storedReq    = `["REQ","stored",{"limit":500}]`
	pageFilter   = `"limit":20}]`

	// On a path below this one, a REQ subscribes to the events that are published on the same path.
	livePaths = "/ip/live/"
)

// A relay answers the few requests that the clients here make, and does as little as it can: it
// shares the cores with what is measured.
type relay struct {
	address  string
	events   []string
	stored   [10][]byte // answers to storedReq; more than Sluice keeps of what it has compressed
	accepted atomic.Int64

	lock        sync.Mutex
	subscribers map[string][]subscriber // by path
}

type subscriber struct {
	net.Conn
	id string
}

func startRelay() *relay {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r := &relay{address: listener.Addr().String(), subscribers: map[string][]subscriber{}}
	r.events = newEventPool(eventMix{events: len(r.stored) * storedEvents, authors: 50, kind: 1, kinds: 1}).events
	for i := range r.stored {
		r.stored[i] = answerRead("stored", r.events[i*storedEvents:][:storedEvents])
	}
	go func() {
		for {
			go r.serve(must(listener.Accept()))
		}
	}()
	return r
}

// serve ends quietly at any error. Clients just disconnect, and notice a missing answer themselves.
func (r *relay) serve(conn net.Conn) {
	defer conn.Close()
	var path string
	upgrader := ws.Upgrader{OnRequest: func(uri []byte) error { path = string(uri); return nil }}
	if _, err := upgrader.Upgrade(conn); err != nil {
		return
	}
	client := socket{Conn: conn, in: bufio.NewReaderSize(conn, 16<<10)}
	out := bufio.NewWriter(conn)
	for message, err := client.read(); err == nil; message, err = client.read() {
		out.Write(r.answer(conn, path, message))
		if client.in.Buffered() == 0 {
			out.Flush()
		}
	}
}

func (r *relay) answer(conn net.Conn, path string, message []byte) []byte {
	live := strings.HasPrefix(path, livePaths)
	switch {
	case string(message) == storedReq:
		return r.stored[rand.IntN(len(r.stored))]
	case bytes.HasPrefix(message, []byte(`["CLOSE"`)):
		return nil
	case bytes.HasPrefix(message, []byte(`["REQ"`)):
		_, id := verbAndSubscription(message)
		if live {
			r.subscribe(path, subscriber{conn, id})
			return answerRead(id, nil)
		}
		if bytes.HasSuffix(message, []byte(pageFilter)) {
			return answerRead(id, r.events[:pageEvents])
		}
		return answerRead(id, r.events[:1])
	}
	r.accepted.Add(1)
	event := message[len(`["EVENT",`) : len(message)-1]
	if live {
		r.broadcast(path, string(event))
	}
	id := event[len(`{"id":"`):][:64]
	return relayFrame(`["OK","` + string(id) + `",true,""]`)
}

func answerRead(id string, events []string) (frames []byte) {
	for _, event := range events {
		frames = append(frames, eventFrame(id, event)...)
	}
	return append(frames, relayFrame(`["EOSE","`+id+`"]`)...)
}

func eventFrame(id, event string) []byte {
	return relayFrame(`["EVENT","` + id + `",` + event + `]`)
}

func (r *relay) subscribe(path string, s subscriber) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.subscribers[path] = append(r.subscribers[path], s)
}

func (r *relay) broadcast(path, event string) {
	r.lock.Lock()
	defer r.lock.Unlock()
	for _, s := range r.subscribers[path] {
		s.Write(eventFrame(s.id, event))
	}
}
