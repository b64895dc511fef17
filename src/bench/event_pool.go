package main

import (
	"crypto/sha256"
	"encoding/json"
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
	kind, kinds     int                     // the first kind, and how many there are
	text            func(serial int) string // nil gives each a short text
}

type author struct {
	secret *btcec.PrivateKey
	pubkey []byte
}

func newEventPool(m eventMix) *eventPool {
	authors := make([]author, m.authors)
	inParallel(m.authors, func(i int) { authors[i] = newAuthor() })
	if m.text == nil {
		m.text = shortText
	}
	p := &eventPool{events: make([]string, m.events), frames: make([][]byte, m.events)}
	inParallel(m.events, func(i int) {
		signer := authors[i%m.authors]
		tags := [][]string{{"p", fmt.Sprintf("%x", signer.pubkey)}, {"t", "bench"}}
		p.events[i] = signer.sign(m.kind+i%m.kinds, time.Now(), tags, m.text(i))
		p.frames[i] = clientFrame(`["EVENT",` + p.events[i] + `]`)
	})
	return p
}

// next starts over when all have been served.
func (p *eventPool) next() []byte {
	return p.frames[int(p.served.Add(1)-1)%len(p.frames)]
}

func shortText(serial int) string {
	return fmt.Sprintf("Note %d.\n%s", serial, strings.Repeat("Water finds its level. ", 7))
}

func newAuthor() author {
	secret := must(btcec.NewPrivateKey())
	return author{secret, schnorr.SerializePubKey(secret.PubKey())}
}

// asSigned is JSON with the fewest escapes, which is the form that an event's id covers.
func asSigned(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	check(encoder.Encode(value))
	return unescaper.Replace(strings.TrimSuffix(text.String(), "\n"))
}

var unescaper = strings.NewReplacer(`\\`, `\\`, `\u2028`, "\u2028", `\u2029`, "\u2029")

func (a author) sign(kind int, at time.Time, tagList [][]string, text string) string {
	now, tags, content := at.Unix(), asSigned(append([][]string{}, tagList...)), asSigned(text)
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
