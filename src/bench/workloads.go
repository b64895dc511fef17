package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
)

const (
	accepted = `",true,`
	refused  = `",false,"rate-limited: `
)

// A client makes the same request again and again.
type client struct {
	sockets       []*socket // it sends on the first
	request       func() []byte
	awaitResponse func() // reads and checks the whole answer
	messages      int    // how many one request counts for
}

func (c client) sendRequest() { c.sockets[0].send(c.request()) }

// A workload is a set of clients on one of the routes in servers/sluice.yaml.
type workload struct {
	clients int
	connect func(to endpoint, number int) client
	rate    int // the requests a second at which latency is measured; 0 for no latency
}

func (w workload) open(p proxy) []client {
	clients := make([]client, w.clients)
	for i := range clients {
		clients[i] = w.connect(p.endpoint, i)
	}
	return clients
}

func closeAll(clients []client) {
	for _, c := range clients {
		for _, s := range c.sockets {
			s.Close()
		}
	}
}

// readWorkload has ten clients ask for stored events.
func readWorkload() workload {
	request := clientFrame(storedReq)
	return workload{clients: 10, rate: 200, connect: func(to endpoint, number int) client {
		s := dial(to, "/ip", number, 64<<10)
		return client{[]*socket{s}, func() []byte { return request }, func() {
			for range storedEvents {
				s.expect(`["EVENT"`)
			}
			s.expect(`["EOSE"`)
		}, storedEvents}
	}}
}

// lookupWorkload has each client ask for one event, and close the subscription at its EOSE.
func lookupWorkload(path string, clients int) workload {
	const ids = 100
	var reqs, closes [ids][]byte
	for id := range ids {
		reqs[id] = clientFrame(fmt.Sprintf(`["REQ","sub:%d",{"kinds":[1],"authors":["%064x"],"limit":1}]`, id, id))
		closes[id] = clientFrame(fmt.Sprintf(`["CLOSE","sub:%d"]`, id))
	}
	return workload{clients: clients, connect: func(to endpoint, number int) client {
		s := dial(to, path, number, 16<<10)
		id := 0
		return client{[]*socket{s}, func() []byte { return reqs[id] }, func() {
			s.expect(`["EVENT"`)
			s.expect(`["EOSE"`)
			s.send(closes[id])
			id = (id + 1) % ids
		}, 1}
	}}
}

// mixedWorkload has each client read ten pages of events for each note that it publishes. It counts
// every message that passes, in either direction.
func mixedWorkload(path string, notes *eventPool, clients int) workload {
	const pages = 10
	var reqs, closes [pages][]byte
	for id := range pages {
		reqs[id] = clientFrame(fmt.Sprintf(`["REQ","sub:%d",{"kinds":[1,6,7],"authors":["%064x"],`+pageFilter, id, id))
		closes[id] = clientFrame(fmt.Sprintf(`["CLOSE","sub:%d"]`, id))
	}
	return workload{clients: clients, connect: func(to endpoint, number int) client {
		s := dial(to, path, number, 64<<10)
		return client{[]*socket{s}, notes.next, func() {
			s.expect(accepted)
			for id := range pages {
				s.send(reqs[id])
				for range pageEvents {
					s.expect(`["EVENT"`)
				}
				s.expect(`["EOSE"`)
				s.send(closes[id])
			}
		}, 2 + pages*(pageEvents+3)}
	}}
}

// broadcastWorkload has one client publish to many subscribers, and counts each delivery. Each
// subscription has an id of its own.
func broadcastWorkload(events *eventPool, subscribers int) workload {
	return workload{clients: 1, rate: 10, connect: func(to endpoint, _ int) client {
		path := fmt.Sprint(livePaths, rand.Int())
		sockets := []*socket{dial(to, path, 0, 1024)}
		for i := range subscribers {
			s := dial(to, path, 1+i, 1024)
			s.send(clientFrame(fmt.Sprintf(`["REQ","%016x",{"kinds":[1]}]`, rand.Uint64())))
			s.expect(`["EOSE"`)
			sockets = append(sockets, s)
		}
		return client{sockets, events.next, func() {
			sockets[0].expect(accepted)
			for _, s := range sockets[1:] {
				s.expect(`["EVENT"`)
			}
		}, subscribers}
	}}
}

// publishWorkload has each client send a batch of events, and wait for an OK to each.
func publishWorkload(path string, events *eventPool, clients, batch int, answers ...string) workload {
	return workload{clients: clients, connect: func(to endpoint, number int) client {
		s := dial(to, path, number, 16<<10)
		var frames bytes.Buffer
		return client{[]*socket{s}, func() []byte {
			frames.Reset()
			for range batch {
				frames.Write(events.next())
			}
			return frames.Bytes()
		}, func() {
			for range batch {
				s.expect(answers...)
			}
		}, batch}
	}}
}

func (w workload) withRate(rate int) workload {
	w.rate = rate
	return w
}
