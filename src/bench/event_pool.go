package main

import (
	"crypto/sha256"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/btcsuite/btcd/btcec/v2/schnorr"
)

// An eventPool holds distinct signed events of about 600 bytes. They are made ahead of time, since
// signing one costs more than proxying it.
type eventPool struct {
	events []string
	frames [][]byte // each event as a client sends it
	served atomic.Int64
}

// An eventMix says how the events of a pool differ.
type eventMix struct {
	events, authors int
	kind, kinds     int // the first kind, and how many there are
}

type author struct {
	secret *btcec.PrivateKey
	pubkey []byte
}

func newEventPool(m eventMix) *eventPool {
	authors := make([]author, m.authors)
	inParallel(m.authors, func(i int) {
		secret := must(btcec.NewPrivateKey())
		authors[i] = author{secret, schnorr.SerializePubKey(secret.PubKey())}
	})
	p := &eventPool{events: make([]string, m.events), frames: make([][]byte, m.events)}
	inParallel(m.events, func(i int) {
		p.events[i] = authors[i%m.authors].sign(m.kind+i%m.kinds, i)
		p.frames[i] = clientFrame(`["EVENT",` + p.events[i] + `]`)
	})
	return p
}

// next starts over when all have been served.
func (p *eventPool) next() []byte {
	return p.frames[int(p.served.Add(1)-1)%len(p.frames)]
}

func (a author) sign(kind, serial int) string {
	now := time.Now().Unix()
	tags := fmt.Sprintf(`[["p","%x"],["t","bench"]]`, a.pubkey)
	content := fmt.Sprintf(`"Note %d.\n%s"`, serial, strings.Repeat("Water finds its level. ", 7))
	id := sha256.Sum256(fmt.Appendf(nil, `[0,"%x",%d,%d,%s,%s]`, a.pubkey, now, kind, tags, content))
	sig := must(schnorr.Sign(a.secret, id[:], schnorr.FastSign()))
	return fmt.Sprintf(`{"id":"%x","pubkey":"%x","created_at":%d,"kind":%d,"tags":%s,"content":%s,"sig":"%x"}`,
		id, a.pubkey, now, kind, tags, content, sig.Serialize())
}

func inParallel(count int, do func(int)) {
	var workers sync.WaitGroup
	for first := range runtime.NumCPU() {
		workers.Go(func() {
			for i := first; i < count; i += runtime.NumCPU() {
				do(i)
			}
		})
	}
	workers.Wait()
}
