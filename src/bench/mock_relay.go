package main

import (
	"bufio"
	"bytes"
	"net"
	"sync"
	"sync/atomic"

	"github.com/gobwas/ws"
)

const (
	storedEvents = 500
	liveKind     = "20001" // the only kind that goes to subscribers, those on the same path

	storedReq = `["REQ","stored",{"limit":500}]`
	liveReq   = `["REQ","live",{"kinds":[` + liveKind + `]}]`
)

// A relay answers the few requests that the clients here make, and does as little as it can: it
// shares the cores with what is measured.
type relay struct {
	address  string
	stored   []byte // the whole answer to storedReq
	event    string // the answer to any other REQ
	accepted atomic.Int64

	lock        sync.Mutex
	subscribers map[string][]net.Conn // by path
}

func startRelay() *relay {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r := &relay{address: listener.Addr().String(), subscribers: map[string][]net.Conn{}}
	for _, event := range newEventPool(eventMix{events: storedEvents, authors: 50, kind: 1, kinds: 1}).events {
		r.stored = append(r.stored, relayFrame(`["EVENT","stored",`+event+`]`)...)
		r.event = event
	}
	r.stored = append(r.stored, relayFrame(`["EOSE","stored"]`)...)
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
		switch string(message) {
		case storedReq:
			out.Write(r.stored)
		case liveReq:
			r.subscribe(path, conn)
			out.Write(relayFrame(`["EOSE","live"]`))
		default:
			out.Write(r.answer(path, message))
		}
		if client.in.Buffered() == 0 {
			out.Flush()
		}
	}
}

func (r *relay) answer(path string, message []byte) []byte {
	switch {
	case bytes.HasPrefix(message, []byte(`["CLOSE"`)):
		return nil
	case bytes.HasPrefix(message, []byte(`["REQ"`)):
		_, id := verbAndSubscription(message)
		return append(relayFrame(`["EVENT","`+id+`",`+r.event+`]`), relayFrame(`["EOSE","`+id+`"]`)...)
	}
	return r.accept(path, message)
}

func (r *relay) accept(path string, message []byte) []byte {
	r.accepted.Add(1)
	event := message[len(`["EVENT",`) : len(message)-1]
	if bytes.Contains(event, []byte(`"kind":`+liveKind)) {
		r.broadcast(path, relayFrame(`["EVENT","live",`+string(event)+`]`))
	}
	id := event[len(`{"id":"`):][:64]
	return relayFrame(`["OK","` + string(id) + `",true,""]`)
}

func (r *relay) subscribe(path string, conn net.Conn) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.subscribers[path] = append(r.subscribers[path], conn)
}

func (r *relay) broadcast(path string, frame []byte) {
	r.lock.Lock()
	defer r.lock.Unlock()
	for _, conn := range r.subscribers[path] {
		conn.Write(frame)
	}
}
